/* The mode in which the processor takes numbers below the normal ones for 0. */
#pragma once

/*
 * Orbits that fall towards 0 would spend many steps among the denormal numbers, each of which costs
 * as much as a hundred others. Shaders flush them too. Returns the mode to restore.
 */
static inline unsigned flush_denormals(void)
{
#ifdef __SSE2__
    const unsigned mode = __builtin_ia32_stmxcsr(), flush_results = 0x8000, flush_inputs = 0x40;
    __builtin_ia32_ldmxcsr(mode | flush_results | flush_inputs);
    return mode;
#else
    return 0;
#endif
}

static inline void restore_denormals(unsigned mode)
{
#ifdef __SSE2__
    __builtin_ia32_ldmxcsr(mode);
#else
    (void)mode;
#endif
}

/*
 * One fast iteration. A file in cpu/kernels/ is compiled for each level, in float and in double
 * (NAME_f32.c and NAME_f64.c in that type alone). It keeps all else static and ends with
 *
 *     const CpuKernel CPU_KERNEL = {.kernel = KERNEL_POWER, .tile = iterate_tile};
 *
 * Plans in f32 and deep32 get the float build and the others the double build. A kernel that has
 * only one build gets them all.
 */
#pragma once

#include "backend/backend.h"

/* The frame hands out no tile with more samples than this. */
enum { CPU_TILE_SAMPLES = 4096 };

typedef struct CpuKernel {
    Kernel kernel;

    /*
     * Fills `field`, which has the region's size, on a worker thread, and returns the iterations
     * executed. Polls control_cancelled every millisecond or so, and may then leave the field
     * unfinished. The frame advances the Control. It may use 400 KB of stack.
     */
    uint64_t (*tile)(const Plan *plan, const Region *region, const Field *field,
                     const Control *control);

    /*
     * In place of `tile`, where samples are not independent: a whole region at once, with
     * backend->pool. It advances the Control and backend->iterations itself.
     */
    bool (*region)(Backend *backend, const Plan *plan, Region region, const Field *field,
                   Control *control, Error *error);

    /*
     * Optional, for benchmarks: the bare arithmetic of `steps` steps on as many vectors as `tile`
     * keeps in flight, with no test and no memory traffic. Returns the iterations executed.
     */
    uint64_t (*ceiling)(const Plan *plan, int32_t steps);
} CpuKernel;

#define CPU_PASTE(name, bits, level) cpu_kernel_##name##_##bits##_##level
#define CPU_SYMBOL(name, bits, level) CPU_PASTE(name, bits, level)
#define CPU_KERNEL CPU_SYMBOL(KERNEL_NAME, REAL_BITS, LEVEL)

/*
 * Vectors as wide as the level, of the type Real that REAL_BITS names. They are the compiler's
 * vector types: + - * / & | ~ and comparisons work on them, a scalar operand is spread over the
 * lanes, and v[k] is a lane. Each operation rounds as its scalar twin does; nothing is fused.
 */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(SIMD_AVX512)
#define SIMD_TITLE "AVX-512"
#define SIMD_BYTES 64
#define X86(name) _mm512_##name
#elif defined(SIMD_AVX2)
#define SIMD_TITLE "AVX2"
#define SIMD_BYTES 32
#define X86(name) _mm256_##name
#elif defined(SIMD_SSE2)
#define SIMD_TITLE "SSE2"
#define SIMD_BYTES 16
#define X86(name) _mm_##name
#else
#define SIMD_TITLE "portable vectors"
#define SIMD_BYTES 16
#endif

/* In a test build, SIMDe stands in for instructions that the processor may lack. */
#if defined(SIMD_EMULATED)
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#elif defined(SIMD_SSE2)
#include <emmintrin.h>
#elif defined(X86)
#include <immintrin.h>
#endif

#if REAL_BITS == 32
typedef float Real;
typedef int32_t RealInt;
#define X86_REAL(name) X86(name##_ps)
#else
typedef double Real;
typedef int64_t RealInt;
#define X86_REAL(name) X86(name##_pd)
#endif

#define LANES (SIMD_BYTES * 8 / REAL_BITS)

/*
 * UNROLL stands before a short loop over vectors in flight, which then stay in registers. Builds
 * that are only tested do without both, and compile many times sooner.
 */
#ifdef SIMD_FOR_TESTS
#define SIMD_INLINE static inline __attribute__((unused))
#define UNROLL
#else
#define SIMD_INLINE static inline __attribute__((always_inline, unused))
#define UNROLL _Pragma("GCC unroll 16")
#endif

typedef Real Wide __attribute__((vector_size(SIMD_BYTES)));

/* Integers as wide as Real. Comparing Wides gives one: -1 in a lane for true, 0 for false. */
typedef RealInt Mask __attribute__((vector_size(SIMD_BYTES)));

/* LANES values of 32 bits, as a Field holds them. Comparing either kind gives Ints. */
typedef float Floats __attribute__((vector_size(LANES * 4)));
typedef int32_t Ints __attribute__((vector_size(LANES * 4)));

#define to_wide(vector) __builtin_convertvector(vector, Wide)
#define to_mask(vector) __builtin_convertvector(vector, Mask)
#define to_floats(vector) __builtin_convertvector(vector, Floats)
#define to_ints(vector) __builtin_convertvector(vector, Ints)

/* x - 0 is x, also for -0. */
SIMD_INLINE Wide wide_set(Real x)
{
    return x - (Wide){0};
}

SIMD_INLINE Floats floats_set(float x)
{
    return x - (Floats){0};
}

SIMD_INLINE Ints ints_set(int32_t x)
{
    return x + (Ints){0};
}

/* Loads and stores need no alignment. */
SIMD_INLINE Wide wide_load(const Real *from)
{
    Wide value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD_INLINE void wide_store(Real *to, Wide value)
{
    memcpy(to, &value, sizeof value);
}

SIMD_INLINE Ints ints_load(const int32_t *from)
{
    Ints value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD_INLINE void ints_store(int32_t *to, Ints value)
{
    memcpy(to, &value, sizeof value);
}

SIMD_INLINE Floats floats_load(const float *from)
{
    Floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD_INLINE void floats_store(float *to, Floats value)
{
    memcpy(to, &value, sizeof value);
}

/* 0, 1, 2, ... */
SIMD_INLINE Ints lane_numbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return ints_load(numbers);
}

/* Bit k is lane k. */
SIMD_INLINE unsigned mask_bits(Mask mask)
{
#if defined(SIMD_AVX512) && REAL_BITS == 32
    return _mm512_movepi32_mask((__m512i)mask);
#elif defined(SIMD_AVX512)
    return _mm512_movepi64_mask((__m512i)mask);
#elif defined(X86)
    return (unsigned)X86_REAL(movemask)((Wide)mask);
#else
    unsigned bits = 0;
    UNROLL
    for (int k = 0; k < LANES; k++)
        bits |= (unsigned)mask[k] & (1U << k);
    return bits;
#endif
}

SIMD_INLINE bool mask_any(Mask mask)
{
    return mask_bits(mask) != 0;
}

SIMD_INLINE Wide wide_select(Mask mask, Wide yes, Wide no)
{
#ifdef SIMD_AVX2
    return X86_REAL(blendv)(no, yes, (Wide)mask);
#else
    return (Wide)((mask & (Mask)yes) | (~mask & (Mask)no));
#endif
}

SIMD_INLINE Ints ints_select(Ints mask, Ints yes, Ints no)
{
    return (mask & yes) | (~mask & no);
}

SIMD_INLINE Floats floats_select(Ints mask, Floats yes, Floats no)
{
    return (Floats)ints_select(mask, (Ints)yes, (Ints)no);
}

SIMD_INLINE Wide wide_abs(Wide x)
{
    return (Wide)((Mask)x & ~(Mask)wide_set(-(Real)0));
}

/* a < b ? a : b, so b where either is NaN. */
SIMD_INLINE Wide wide_min(Wide a, Wide b)
{
#ifdef X86
    return X86_REAL(min)(a, b);
#else
    return wide_select(a < b, a, b);
#endif
}

/* a > b ? a : b, so b where either is NaN. */
SIMD_INLINE Wide wide_max(Wide a, Wide b)
{
#ifdef X86
    return X86_REAL(max)(a, b);
#else
    return wide_select(a > b, a, b);
#endif
}

SIMD_INLINE Wide wide_sqrt(Wide x)
{
#ifdef X86
    return X86_REAL(sqrt)(x);
#else
    UNROLL
    for (int k = 0; k < LANES; k++)
        x[k] = (Real)sqrt(x[k]);
    return x;
#endif
}

/* (a + a) + b. Doubling is exact, so short of overflow one fused operation rounds the same. */
SIMD_INLINE Wide wide_twice_plus(Wide a, Wide b)
{
#if defined(SIMD_AVX2) || defined(SIMD_AVX512)
    return X86_REAL(fmadd)(a, wide_set(2), b);
#else
    return (a + a) + b;
#endif
}

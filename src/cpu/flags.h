/*
 * A truth value for each lane, in the form that the level works with: AVX-512 has registers for
 * them, and a compiler that is given a Mask there converts it back and forth in every step.
 */
#pragma once

#include "cpu/pair.h"

#ifdef SIMD_AVX512

#if REAL_BITS == 32
typedef uint16_t Flags;
#define X86_COMPARE _mm512_cmp_ps_mask
#define X86_SUBTRACT_WHERE _mm512_mask_sub_epi32
#else
typedef uint8_t Flags;
#define X86_COMPARE _mm512_cmp_pd_mask
#define X86_SUBTRACT_WHERE _mm512_mask_sub_epi64
#endif

SIMD_INLINE Flags flags_at_most(Wide a, Real b)
{
    return X86_COMPARE(a, wide_set(b), _CMP_LE_OQ);
}

SIMD_INLINE bool flags_any(Flags flags)
{
    return flags != 0;
}

SIMD_INLINE Wide flags_select(Flags flags, Wide yes, Wide no)
{
    return X86_REAL(mask_mov)(no, flags, yes);
}

/* Adds one to the lanes that are flagged. */
SIMD_INLINE Mask flags_count(Flags flags, Mask counts)
{
    return (Mask)X86_SUBTRACT_WHERE((__m512i)counts, flags, (__m512i)counts, _mm512_set1_epi32(-1));
}

#else

typedef Mask Flags;

SIMD_INLINE Flags flags_at_most(Wide a, Real b)
{
    return a <= b;
}

SIMD_INLINE bool flags_any(Flags flags)
{
    return mask_any(flags);
}

SIMD_INLINE Wide flags_select(Flags flags, Wide yes, Wide no)
{
    return wide_select(flags, yes, no);
}

SIMD_INLINE Mask flags_count(Flags flags, Mask counts)
{
    return counts - flags;
}

#endif

SIMD_INLINE void flags_keep(Flags flags, Pair *kept, Pair value)
{
    kept->re = flags_select(flags, value.re, kept->re);
    kept->im = flags_select(flags, value.im, kept->im);
}

/* Stores the chosen lanes of a vector side by side. A whole vector's room is overwritten. */
#pragma once

#include "cpu/simd.h"

#ifdef SIMD_AVX2
/* Nibble k of entry b is the place of the k-th bit that is set in b. */
#define PLACES_1(high) (high), (high) << 4
#define PLACES_2(high) PLACES_1(high), PLACES_1((high) << 4 | 1)
#define PLACES_3(high) PLACES_2(high), PLACES_2((high) << 4 | 2)
#define PLACES_4(high) PLACES_3(high), PLACES_3((high) << 4 | 3)
#define PLACES_5(high) PLACES_4(high), PLACES_4((high) << 4 | 4)
#define PLACES_6(high) PLACES_5(high), PLACES_5((high) << 4 | 5)
#define PLACES_7(high) PLACES_6(high), PLACES_6((high) << 4 | 6)

/* The order in which to take the eight words of a vector. */
SIMD_INLINE __m256i compress_order(unsigned lanes)
{
    static const uint32_t places[256] = {PLACES_7(0U), PLACES_7(7U)};
    const unsigned words =
        LANES == 8 ? lanes
                   : 3 * ((lanes & 1) | (lanes & 2) << 1 | (lanes & 4) << 2 | (lanes & 8) << 3);
    return _mm256_srlv_epi32(_mm256_set1_epi32((int)places[words]),
                             _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
}
#endif

/* Bit k of `lanes` chooses lane k. */
SIMD_INLINE void compress_store(void *to, Mask value, unsigned lanes)
{
#if defined(SIMD_AVX512) && REAL_BITS == 32
    _mm512_storeu_si512(to, _mm512_maskz_compress_epi32((uint16_t)lanes, (__m512i)value));
#elif defined(SIMD_AVX512)
    _mm512_storeu_si512(to, _mm512_maskz_compress_epi64((uint8_t)lanes, (__m512i)value));
#elif defined(SIMD_AVX2)
    _mm256_storeu_si256(to, _mm256_permutevar8x32_epi32((__m256i)value, compress_order(lanes)));
#else
    char *next = to;
    UNROLL
    for (int k = 0; k < LANES; k++) {
        const RealInt lane = value[k];
        memcpy(next, &lane, sizeof lane);
        next += (lanes >> k & 1) * sizeof lane;
    }
#endif
}

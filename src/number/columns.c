#include "number/columns.h"

/* Each pair of digits once, and doubled. */
static void plain_square(Digits columns, Digits a, int count)
{
    for (int k = 0; k < count; k++) {
        int64_t re = 0, im = 0;
        for (int i = 0, j = k; i < j; i++, j--) {
            re += a.re[i] * a.re[j] - a.im[i] * a.im[j];
            im += a.re[i] * a.im[j] + a.im[i] * a.re[j];
        }
        const int64_t x = k % 2 ? 0 : a.re[k / 2], y = k % 2 ? 0 : a.im[k / 2];
        columns.re[k] = 2 * re + (x + y) * (x - y);
        columns.im[k] = 2 * (im + x * y);
    }
}

static void plain_product(Digits columns, Digits a, Digits b, int count)
{
    for (int k = 0; k < count; k++) {
        int64_t re = 0, im = 0;
        for (int i = 0, j = k; j >= 0; i++, j--) {
            re += a.re[i] * b.re[j] - a.im[i] * b.im[j];
            im += a.re[i] * b.im[j] + a.im[i] * b.re[j];
        }
        columns.re[k] = re;
        columns.im[k] = im;
    }
}

const ColumnOps columns_plain = {plain_square, plain_product};

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX2_INLINE AVX2 __attribute__((always_inline)) static inline

/* Unsigned, because a sum may wrap on its way to a column that fits. */
typedef uint64_t Lanes __attribute__((vector_size(32)));

/* x, y and x + y of four digits; or the sums of their products, three for a complex one. */
typedef struct Triple {
    Lanes re, im, both;
} Triple;

AVX2_INLINE Triple triple(__m256i re, __m256i im)
{
    return (Triple){(Lanes)re, (Lanes)im, (Lanes)re + (Lanes)im};
}

/* A compiler repeats the ordinary load for each use, and most of these cross a cache line. */
AVX2_INLINE Triple four_digits(Digits a, int at)
{
    return triple(_mm256_lddqu_si256((const __m256i *)(a.re + at)),
                  _mm256_lddqu_si256((const __m256i *)(a.im + at)));
}

AVX2_INLINE Triple one_digit(Digits a, int at)
{
    return triple(_mm256_set1_epi64x(a.re[at]), _mm256_set1_epi64x(a.im[at]));
}

AVX2_INLINE Lanes times(Lanes a, Lanes b)
{
    return (Lanes)_mm256_mul_epi32((__m256i)a, (__m256i)b);
}

AVX2_INLINE void accumulate(Triple *sum, Triple a, Triple b)
{
    sum->re += times(a.re, b.re);
    sum->im += times(a.im, b.im);
    sum->both += times(a.both, b.both);
}

AVX2_INLINE void store(Digits columns, int at, Triple sum)
{
    _mm256_storeu_si256((__m256i *)(columns.re + at), (__m256i)(sum.re - sum.im));
    _mm256_storeu_si256((__m256i *)(columns.im + at), (__m256i)(sum.both - sum.re - sum.im));
}

/* Each lane doubled that often; a shift of 64 leaves 0. */
AVX2_INLINE Triple shifted(Triple a, __m256i shifts)
{
    return triple(_mm256_sllv_epi64((__m256i)a.re, shifts),
                  _mm256_sllv_epi64((__m256i)a.im, shifts));
}

/* Columns k to k + 3 of a square, from the sum of their rows before k / 2. The last two rows
 * cross the diagonal, where a pair of digits counts once and beyond which it was counted. */
AVX2_INLINE void finish_square(Digits columns, Digits a, int k, Triple half)
{
    Triple sum = {2 * half.re, 2 * half.im, 2 * half.both};
    accumulate(&sum, one_digit(a, k / 2),
               shifted(four_digits(a, k / 2), _mm256_setr_epi64x(0, 1, 1, 1)));
    accumulate(&sum, one_digit(a, k / 2 + 1),
               shifted(four_digits(a, k / 2 - 1), _mm256_setr_epi64x(64, 64, 0, 1)));
    store(columns, k, sum);
}

AVX2 static void avx2_square(Digits columns, Digits a, int count)
{
    const int first = (count + 3) & 4;
    if (first)
        finish_square(columns, a, 0, (Triple){0});
    for (int k = first; k < count; k += 8) {
        Triple low = {0}, high = {0};
        /* Row i of the low columns and row i + 4 of the high take the same digits. */
        for (int i = -4; i < k / 2 - 2; i++) {
            const Triple digits = four_digits(a, k - i);
            accumulate(&low, one_digit(a, i), digits);
            accumulate(&high, one_digit(a, i + 4), digits);
        }
        accumulate(&low, one_digit(a, k / 2 - 2), four_digits(a, k / 2 + 2));
        accumulate(&low, one_digit(a, k / 2 - 1), four_digits(a, k / 2 + 1));
        finish_square(columns, a, k, low);
        finish_square(columns, a, k + 4, high);
    }
}

AVX2 static void avx2_product(Digits columns, Digits a, Digits b, int count)
{
    for (int k = 0; k < count; k += 8) {
        Triple low = {0}, high = {0};
        for (int i = 0; i < k + 8 && i < count; i++) {
            const Triple row = one_digit(a, i);
            accumulate(&low, row, four_digits(b, k - i));
            accumulate(&high, row, four_digits(b, k + 4 - i));
        }
        store(columns, k, low);
        store(columns, k + 4, high);
    }
}

const ColumnOps *columns_best(void)
{
    static const ColumnOps avx2 = {avx2_square, avx2_product};
    return __builtin_cpu_supports("avx2") ? &avx2 : &columns_plain;
}
#else
const ColumnOps *columns_best(void)
{
    return &columns_plain;
}
#endif

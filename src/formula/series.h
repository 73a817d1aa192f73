/*
 * What the cpu and gpu back ends make exp, log and the circular functions from, so that they agree.
 * Three Taylor series, in t = x^2 or -x^2, on intervals where they reach the type's precision.
 */
#pragma once

#include <stdbool.h>

typedef enum Series {
    SERIES_EVEN,  /* t^k / (2k)!: cosh and cos */
    SERIES_ODD,   /* t^k / (2k + 1)!: sinh and sin, over x */
    SERIES_RATIO, /* t^k / (2k + 1): artanh and arctan, over x */
} Series;

static inline double series_coefficient(Series series, int k)
{
    /* clang-format off */
    static const double factorials[] = {
        1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880, 3628800, 39916800, 479001600, 6227020800,
        87178291200, 1307674368000, 20922789888000, 355687428096000};
    /* clang-format on */
    return 1 / (series == SERIES_RATIO ? 2 * k + 1 : factorials[2 * k + (series == SERIES_ODD)]);
}

typedef struct SeriesPlan {
    int exp_terms;    /* for |x| <= ln 2 / 2 */
    int circle_terms; /* |x| <= pi / 4 */
    int log_terms;    /* |x| <= 3 - 2 sqrt 2 */
    int angle_terms;  /* |x| <= tan(pi / 8) */
    /* Sums of three parts, the first two so short that whole multiples of them are exact. */
    double half_pi[3], ln2[3];
} SeriesPlan;

static inline SeriesPlan series_plan(bool single)
{
    if (single)
        return (SeriesPlan){.exp_terms = 4,
                            .circle_terms = 5,
                            .log_terms = 5,
                            .angle_terms = 8,
                            .half_pi = {0x1.92p0, 0x1.FB8p-12, -0x1.5DDE98p-23},
                            .ln2 = {0x1.63p-1, -0x1.BDp-13, -0x1.05C61p-29}};
    return (SeriesPlan){.exp_terms = 7,
                        .circle_terms = 9,
                        .log_terms = 10,
                        .angle_terms = 19,
                        .half_pi = {0x1.921FB54p0, 0x1.10B4612p-30, -0x1.676733AE8FE48p-60},
                        .ln2 = {0x1.62E42FEp-1, 0x1.F473DE6p-30, 0x1.5E4F1D9CC01F9p-59}};
}

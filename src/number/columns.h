/*
 * Short products of complex numbers written in signed digits, the most significant first. Column k
 * of a b is the sum of a[i] b[k - i]: no carries, so vectors can work on many columns at once.
 * The sums are exact, and so the same on every processor.
 */
#pragma once

#include <stdint.h>

enum {
    DIGIT_BITS = 27,     /* a digit is at least -2^26 and less than 2^26 */
    MOST_COLUMNS = 1000, /* each the sum of two products a digit, which must stay below 2^63 */
    DIGIT_MARGIN = 8,    /* entries that must exist on either side; those before are 0 */
};

typedef struct Digits {
    int64_t *re, *im;
} Digits;

/* Each sets the first `count` columns, and may spoil the margin after them. */
typedef struct ColumnOps {
    void (*square)(Digits columns, Digits a, int count);
    void (*product)(Digits columns, Digits a, Digits b, int count);
} ColumnOps;

extern const ColumnOps columns_plain;

/* The fastest that this processor runs. */
const ColumnOps *columns_best(void);

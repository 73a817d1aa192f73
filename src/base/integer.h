/* Arithmetic on whole numbers. */
#pragma once

#include <stdint.h>

static inline int least_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int64_t least_int64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* The lesser of two signed integers, in the type of their sum. */
#define least(a, b) _Generic((a) + (b), int : least_int, default : least_int64)(a, b)

/* For a >= 0 and b > 0. */
static inline int64_t divide_up(int64_t a, int64_t b)
{
    return (a + b - 1) / b;
}

/* The numbers that iteration leaves for each sample, kept apart from color. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/*
 * Counts below zero. Both are -1 in files and in comparisons of counts: whether a shortcut proves
 * a point inside before the limit is up to each back end.
 */
enum {
    COUNT_UNDECIDED = -1, /* the limit was reached */
    COUNT_CYCLE = -2,     /* known never to escape, or never to arrive at a root */
};

/* What the planes `a` and `b` hold. They are 0 where the count is negative, but for POINT
 * and VALUES. */
typedef enum Detail {
    DETAIL_NONE, /* the planes are absent */
    /* z ln|z| / (dz/dpixel): as long as the distance estimate, in pixels, and pointing away from
       the set, along the axes of the plane. 0 where the derivative overflows. */
    DETAIL_DISTANCE,
    DETAIL_ROOT,   /* a is the index of the root arrived at; b is 0 */
    DETAIL_POINT,  /* the orbit's last point */
    DETAIL_VALUES, /* the real parts of the variables `outside` and `inside`, as the orbit ends */
    /* Of the attracting cycle, only where the count is negative; both are 0 where none is found. */
    DETAIL_PERIOD,     /* a * PERIOD_UNIT + b */
    DETAIL_MULTIPLIER, /* for a map that is not analytic, the greater eigenvalue */
} Detail;

enum { PERIOD_UNIT = 1 << 16 };

typedef struct Sample {
    int32_t count;
    float fraction; /* in [0, 1]; count + fraction is continuous. 0 for a negative count. */
    float a, b;
} Sample;

/*
 * A picture may need one more number from 0 to 1, its look: what a coloring gathered from the
 * orbit, or how to shade a point inside. It takes the fraction's digits below the first nine bits.
 */
enum { FRACTION_STEPS = 512, LOOK_STEPS = 16384 };

static inline float fraction_with_look(float fraction, float look)
{
    const int coarse = (int)(fraction * FRACTION_STEPS);
    const int fine = look > 0 ? (look < 1 ? (int)(look * LOOK_STEPS) : LOOK_STEPS - 1) : 0;
    return (float)((coarse < FRACTION_STEPS ? coarse : FRACTION_STEPS - 1) * LOOK_STEPS + fine) /
           (FRACTION_STEPS * LOOK_STEPS);
}

static inline float look_in(float fraction)
{
    const float steps = fraction * FRACTION_STEPS;
    return steps - (float)(int32_t)steps;
}

/* Planes in memory, row by row. A part of a field is a Field too, and owns nothing. */
typedef struct Field {
    int width, height;
    size_t stride; /* samples from one row to the next */
    int32_t *count;
    float *fraction, *a, *b;
} Field;

/* The planes are not cleared. */
bool field_init(Field *field, int width, int height, Detail detail, Error *error);
void field_free(Field *field);
Field field_part(const Field *field, int x, int y, int width, int height);

/* Copies between fields of one size, which may overlap. */
void field_copy(const Field *to, const Field *from);

static inline Sample field_get(const Field *field, int x, int y)
{
    const size_t at = (size_t)y * field->stride + (size_t)x;
    return (Sample){field->count[at], field->fraction[at], field->a ? field->a[at] : 0,
                    field->b ? field->b[at] : 0};
}

static inline void field_set(const Field *field, int x, int y, Sample sample)
{
    const size_t at = (size_t)y * field->stride + (size_t)x;
    field->count[at] = sample.count;
    field->fraction[at] = sample.fraction;
    if (field->a) {
        field->a[at] = sample.a;
        field->b[at] = sample.b;
    }
}

/* Of DETAIL_PERIOD, as users see it: 0 for a sample with a count, and -1 where none was found. */
static inline int32_t sample_period(Sample sample)
{
    const int32_t period =
        sample.count < 0 ? (int32_t)sample.a * PERIOD_UNIT + (int32_t)sample.b : 0;
    return sample.count < 0 && period == 0 ? -1 : period;
}

/* A count as users see it. */
static inline int32_t public_count(int32_t count)
{
    return count < 0 ? -1 : count;
}

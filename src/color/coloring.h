/*
 * From field to pixels. A sample picks an entry of a table and a brightness; a pixel is the mean of
 * its samples in linear light. color/rows.h does this on the processor and shaders/shade.glsl on
 * the device, with the same operations.
 */
#pragma once

#include <assert.h>

#include "base/field.h"
#include "base/image.h"
#include "plan/plan.h"
#include "scene/ranges.h"

enum {
    COLOR_RAMP = 4096, /* table entries for one turn of the palette */
    COLOR_INSIDE = COLOR_RAMP,
    COLOR_CYCLE,
    COLOR_OUTSIDE,
    /* Of attractors: a ramp of their own, COLOR_COARSER times shorter. */
    COLOR_HUES = COLOR_RAMP + 4,
    COLOR_COARSER = 4,
    COLOR_TABLE = COLOR_HUES + COLOR_RAMP / COLOR_COARSER,
};

typedef enum ShadeMode {
    SHADE_LOG,      /* the palette by the logarithm of the count above `low` */
    SHADE_PERIODIC, /* the palette once every so many iterations */
    SHADE_FLAT,     /* COLOR_OUTSIDE for every count */
    SHADE_BASINS,   /* a part of the ramp for each root, and along it by speed */
    SHADE_POSITION, /* by the last point: its nearest anchor, or else where it is */
    SHADE_SETTLED,  /* escapes as SHADE_LOG; arrivals as SHADE_POSITION, in COLOR_HUES */
    SHADE_INDEXED,  /* the count or a value picks an entry, by the ranges; then as SHADE_PERIODIC */
} ShadeMode;

/* Laid out as the std140 block of shaders/shade.glsl. */
typedef struct ShadeParams {
    int32_t mode;
    int32_t low_count; /* with low_fraction, about the least count in view */
    float low_fraction;
    float inverse_spread;
    float rate;       /* for each doubling: ramp entries; or entries an iteration */
    float smoothness; /* 1 uses the fraction; 0 gives bands */
    uint32_t phase;   /* where the palette starts, in 2^-32 turns */
    uint32_t advance; /* 2^-32 turns for each iteration */
    int32_t classes, class_size;
    float outline; /* 1 darkens what is within a pixel of the set */
    float relief;
    float light_x, light_y;
    int32_t lit;   /* whether brightness can differ from 1 */
    int32_t speed; /* counts are arrivals, and darken the color of their position */
    float fade;    /* how far a class's color fades for each doubling */
    float shadow;  /* the share of its lightness that it loses at most */

    /* Where the field has looks. The excess, (look - look_middle) look_gain, adds to doublings. */
    int32_t looks;
    float look_middle, look_gain;
    int32_t inner; /* points inside have a hue and a level in place of a fraction */

    /* Of the arrivals of SHADE_SETTLED, whose lateness runs from -1 to 1. */
    int32_t middle_count;
    float middle_fraction, inverse_width;
    float late_rate;  /* ramp entries for a lateness of 1 */
    uint32_t turning; /* 2^-32 turns of the hue for each step, which tells a cycle's basins apart */
    int32_t looks_inside; /* the look stands for the lateness */

    float anchors[POLYNOMIAL_MAX_DEGREE][4]; /* re, im, the squared reach, and the table entry */

    int32_t shows[SHOWN_COUNT]; /* whether the field has that value */
    int32_t range_count, unused;
    Range ranges[RANGES_MAX];
} ShadeParams;

static_assert(offsetof(ShadeParams, anchors) % 16 == 0, "std140 aligns an array so");

typedef struct Coloring {
    ShadeParams params;
    uint16_t linear[COLOR_TABLE][4]; /* red, green, blue in linear light; the fourth is unused */
    uint8_t direct[COLOR_TABLE][4];  /* the same as RGBA8 pixels, for one sample at full light */
} Coloring;

enum { TONE_QUANTILES = 33 };

/* Numbers that all change smoothly with the view, so that films and the window may blend them. */
typedef union ToneShape {
    struct {
        double look_middle, look_log_spread;
        double arrival_middle, arrival_log_spread; /* where escapes have a tone apart */
        double quantiles[TONE_QUANTILES];          /* of the counts, as doublings */
    };
    double numbers[4 + TONE_QUANTILES];
} ToneShape;

static inline void tone_shape_add(ToneShape *sum, const ToneShape *part, double weight)
{
    for (size_t k = 0; k < sizeof sum->numbers / sizeof *sum->numbers; k++)
        sum->numbers[k] += weight * part->numbers[k];
}

/* What colors need to know of the counts in view; render/survey.h finds it. */
typedef struct Tone {
    double low;    /* about the least continuous count; a few may lie below */
    double spread; /* about how far above it the bulk of the counts lie */
    float
        drift[POLYNOMIAL_MAX_DEGREE]; /* turns of the palette that each root's color is moved by */
    ToneShape shape;
} Tone;

/* The tone of a view whose colors do not depend on one, or in which nothing escapes. */
#define PLAIN_TONE ((Tone){.low = 0, .spread = 4})

bool coloring_needs_tone(const Scene *scene);
ShadeMode coloring_mode(const Scene *scene, const Plan *plan);

/* The scene's palette, or the one that stands for `auto` in it. */
const char *coloring_palette(const Scene *scene);

/* Colors for a plan's field. `scene` may differ from the plan's in its color options. */
bool coloring_init(Coloring *coloring, const Scene *scene, const Plan *plan, Tone tone,
                   Error *error);

/* BackendOps.color for fields in memory, on the calling thread. */
typedef void ColorRows(const Coloring *coloring, const Field *fields, int count, int step,
                       const Image *image);

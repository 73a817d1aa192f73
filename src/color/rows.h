/*
 * Field to pixels on the processor; shaders/shade.glsl is its twin. A header, so that the cpu back
 * end can compile it for each vector level: the loops are written for the compiler to vectorize.
 */
#pragma once

#include <assert.h>
#include <math.h>
#include <string.h>
#ifdef __SSSE3__
#include <tmmintrin.h>
#endif

#include "base/log2.h"
#include "color/coloring.h"
#include "color/srgb.h"

enum { SHADE_RUN = 256 };

/* A run of samples along a row. */
typedef struct ShadeRun {
    int length;
    const int32_t *count;
    const float *fraction, *a, *b;
} ShadeRun;

static inline float shade_clamp(float value, float low, float high)
{
    const float raised = value > low ? value : low;
    return raised < high ? raised : high;
}

static inline float shade_excess(const ShadeParams *params, float fraction)
{
    return (look_in(fraction) - params->look_middle) * params->look_gain;
}

/* How late an orbit arrives beside the others in view, from -1 to 1. */
static inline float shade_lateness(const ShadeParams *params, int32_t count, float fraction)
{
    const float x = ((float)(count - params->middle_count) + (fraction - params->middle_fraction)) *
                        params->inverse_width +
                    (params->looks ? shade_excess(params, fraction) : 0);
    return params->looks_inside ? 2.0F * look_in(fraction) - 1.0F : x / (1.0F + fabsf(x));
}

/*
 * log2(1 + x) for x spreads above the least count; below it, the tangent. In two loops, since a
 * processor overlaps short chains of operations better than long ones.
 */
static inline void shade_doublings(const ShadeParams *restrict params, const ShadeRun *run,
                                   float *restrict doublings)
{
    const int32_t *restrict count = run->count;
    const float *restrict fraction = run->fraction;
    const int length = run->length;
    float negative[SHADE_RUN];
    for (int i = 0; i < length; i++) {
        const float above = (float)(count[i] - params->low_count) +
                            (fraction[i] * params->smoothness - params->low_fraction);
        const float x = above * params->inverse_spread;
        /* max(x, 0) and clamp(x, -16, 0), exactly, in a form that compiles without selections. */
        const float positive = 0.5F * (x + fabsf(x)), below = x - positive;
        negative[i] = below > -16 ? below : -16;
        doublings[i] = 1.0F + positive;
    }
    for (int i = 0; i < length; i++)
        doublings[i] = log2_float(doublings[i]) + negative[i] * 1.442695F;
    for (int i = 0; params->looks && i < length; i++)
        doublings[i] += shade_excess(params, fraction[i]);
}

static inline float shade_fade(const ShadeParams *params, float doublings)
{
    return shade_clamp(doublings * params->fade, 0, 0.999F);
}

static inline int32_t shade_by_position(const ShadeParams *params, float a, float b)
{
    /* Roots that lie pi apart come out a golden angle apart. */
    const float entries = shade_clamp(a * 498.0F + b * 942.0F, -1e9F, 1e9F);
    int32_t index =
        ((int32_t)(entries + 1365.5F) + (int32_t)(params->phase >> 20)) & (COLOR_RAMP - 1);
    float least = 3e38F;
    for (int32_t k = 0; k < params->classes; k++) {
        const float x = a - params->anchors[k][0], y = b - params->anchors[k][1];
        const float norm = x * x + y * y;
        if ((k == 0 || norm < least) && !(norm > params->anchors[k][2])) {
            least = norm;
            index = (int32_t)params->anchors[k][3];
        }
    }
    return index;
}

/* Such an orbit's last point is POINT_INFINITY. */
static inline bool shade_escaped(const ShadeParams *params, float a)
{
    return params->mode == SHADE_SETTLED && a > 1e37F;
}

static inline int32_t shade_hue(int32_t entry)
{
    return COLOR_HUES + (entry & (COLOR_RAMP - 1)) / COLOR_COARSER;
}

static inline int32_t shade_arrival(const ShadeParams *params, const ShadeRun *run, int i)
{
    const float lateness = shade_lateness(params, run->count[i], run->fraction[i]);
    const int32_t hue = shade_by_position(params, run->a[i], run->b[i]) +
                        (int32_t)((uint32_t)run->count[i] * params->turning >> 20) +
                        (int32_t)((lateness + 1.0F) * params->late_rate);
    return shade_hue(hue);
}

static inline bool shade_is_inner(const ShadeParams *params, int32_t count, float fraction)
{
    return params->inner && count < 0 && fraction > 0;
}

/* A value's fraction leads on to the next entry; that of a count does not. */
static inline int32_t shade_indexed(const ShadeParams *params, const ShadeRun *run, int i)
{
    const bool inside = run->count[i] < 0;
    int32_t number = run->count[i];
    float fraction = 0;
    if (params->shows[inside ? SHOWN_INSIDE : SHOWN_OUTSIDE]) {
        assert(run->a && run->b);
        const float value = shade_clamp(inside ? run->b[i] : run->a[i], -1e9F, 1e9F);
        number = (int32_t)floorf(value);
        fraction = value - floorf(value);
    } else if (inside) {
        return COLOR_INSIDE;
    }
    const uint32_t entry = (uint32_t)ranges_entry(params->ranges, params->range_count, number);
    return ((int32_t)((entry * params->advance + params->phase) >> 20) +
            (int32_t)(fraction * params->rate + 0.5F)) &
           (COLOR_RAMP - 1);
}

static inline void shade_indices(const ShadeParams *restrict params, const ShadeRun *run,
                                 int32_t *restrict index)
{
    const int32_t *restrict count = run->count;
    const float *restrict fraction = run->fraction;
    const int length = run->length;
    assert((run->a && run->b) || params->mode < SHADE_BASINS || params->mode == SHADE_INDEXED);
    float doublings[SHADE_RUN];
    switch (params->mode) {
    case SHADE_LOG:
    case SHADE_SETTLED:
        shade_doublings(params, run, doublings);
        for (int i = 0; i < length; i++)
            index[i] = ((int32_t)(doublings[i] * params->rate) + (int32_t)(params->phase >> 20)) &
                       (COLOR_RAMP - 1);
        for (int i = 0; i < length && params->mode == SHADE_SETTLED; i++)
            if (!shade_escaped(params, run->a[i]))
                index[i] = shade_arrival(params, run, i);
        break;
    case SHADE_PERIODIC:
        for (int i = 0; i < length; i++)
            index[i] = ((int32_t)(((uint32_t)count[i] * params->advance + params->phase) >> 20) +
                        (int32_t)(fraction[i] * params->smoothness * params->rate)) &
                       (COLOR_RAMP - 1);
        break;
    case SHADE_BASINS:
        shade_doublings(params, run, doublings);
        for (int i = 0; i < length; i++)
            index[i] = (int32_t)run->a[i] * params->class_size +
                       (int32_t)(shade_fade(params, doublings[i]) * (float)params->class_size);
        break;
    case SHADE_POSITION:
        for (int i = 0; i < length; i++)
            index[i] = count[i] >= 0 && !params->speed
                           ? COLOR_OUTSIDE
                           : shade_by_position(params, run->a[i], run->b[i]);
        if (!params->speed)
            return;
        break;
    case SHADE_INDEXED:
        for (int i = 0; i < length; i++)
            index[i] = shade_indexed(params, run, i);
        if (!params->inner)
            return;
        break;
    default:
        for (int i = 0; i < length; i++)
            index[i] = COLOR_OUTSIDE;
    }
    for (int i = 0; i < length; i++)
        index[i] = count[i] < 0 ? COLOR_INSIDE + (count[i] == COUNT_CYCLE) : index[i];
    for (int i = 0; params->inner && i < length; i++)
        if (shade_is_inner(params, count[i], fraction[i]))
            index[i] =
                shade_hue((int32_t)(fraction[i] * FRACTION_STEPS) * (COLOR_RAMP / FRACTION_STEPS) +
                          (int32_t)(params->phase >> 20));
}

/* A sample's color is its table entry times `light`, and the inside color times `cover`. */
static inline void shade_lights(const ShadeParams *restrict params, const ShadeRun *run,
                                float *restrict light, float *restrict cover)
{
    const int32_t *restrict count = run->count;
    const float *restrict a = run->a, *restrict b = run->b;
    const int length = run->length;
    for (int i = 0; i < length; i++) {
        light[i] = 1;
        cover[i] = 0;
    }
    if (params->mode == SHADE_SETTLED) {
        for (int i = 0; i < length; i++) {
            const float level = 0.72F - 0.45F * shade_lateness(params, count[i], run->fraction[i]);
            light[i] = count[i] < 0 || shade_escaped(params, a[i]) ? 1 : level * level * level;
        }
    } else if (params->speed) {
        float doublings[SHADE_RUN];
        shade_doublings(params, run, doublings);
        for (int i = 0; i < length; i++) {
            const float level = 1.0F - params->shadow * shade_fade(params, doublings[i]);
            light[i] = count[i] < 0 ? 1 : level * level * level;
        }
    } else if (params->outline > 0 || params->relief > 0) {
        for (int i = 0; i < length; i++) {
            const float distance = sqrtf(a[i] * a[i] + b[i] * b[i]);
            const float facing =
                (a[i] * params->light_x + b[i] * params->light_y) / (distance + 1e-30F);
            const float level = 1.0F + params->relief * (0.36F * facing - 0.16F);
            const float near = params->outline * (1.0F - shade_clamp(distance, 0, 1));
            light[i] = count[i] < 0 ? 1 : level * level * (1.0F - near);
            cover[i] = count[i] < 0 ? 0 : near;
        }
    }
    for (int i = 0; params->inner && i < length; i++) {
        if (shade_is_inner(params, count[i], run->fraction[i])) {
            const float level = look_in(run->fraction[i]);
            light[i] = level * level;
            cover[i] = 1.0F - light[i];
        }
    }
}

/* Every `step`th sample of a field's row, gathered into `spare` where they are not adjacent. */
static inline ShadeRun shade_run(const Field *field, int x, int y, int length, int step,
                                 const Field *spare)
{
    size_t at = (size_t)y * field->stride + (size_t)x;
    if (step > 1) {
        for (int i = 0; i < length; i++)
            field_set(spare, i, 0, field_get(field, x + i * step, y));
        field = spare;
        at = 0;
    }
    return (ShadeRun){length, field->count + at, field->fraction + at,
                      field->a ? field->a + at : NULL, field->b ? field->b + at : NULL};
}

static inline int32_t shade_pixel(const Coloring *coloring, int32_t index)
{
    int32_t pixel;
    memcpy(&pixel, coloring->direct[index], sizeof pixel);
    return pixel;
}

static inline void shade_direct(const Coloring *coloring, const int32_t *index, int length,
                                size_t size, uint8_t *restrict out)
{
    /* More than a pixel is stored at a time, and the next pixels overwrite what is too much. */
    int i = 0;
#ifdef __SSSE3__
    const __m128i packing = _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
#pragma GCC unroll 2
    for (; i < length - 5; i += 4) {
        const __m128i four = _mm_setr_epi32(
            shade_pixel(coloring, index[i]), shade_pixel(coloring, index[i + 1]),
            shade_pixel(coloring, index[i + 2]), shade_pixel(coloring, index[i + 3]));
        _mm_storeu_si128((__m128i *)(out + (size_t)i * size),
                         size == 3 ? _mm_shuffle_epi8(four, packing) : four);
    }
#endif
    for (; i < length - 1; i++)
        memcpy(out + (size_t)i * size, coloring->direct[index[i]], 4);
    memcpy(out + (size_t)i * size, coloring->direct[index[i]], size);
}

static inline void shade_add(const Coloring *coloring, const ShadeRun *run, const int32_t *index,
                             float (*restrict sum)[4])
{
    float light[SHADE_RUN], cover[SHADE_RUN], inside[4];
    shade_lights(&coloring->params, run, light, cover);
    for (int part = 0; part < 4; part++)
        inside[part] = coloring->linear[COLOR_INSIDE][part];
    for (int i = 0; i < run->length; i++)
        for (int part = 0; part < 4; part++)
            sum[i][part] +=
                (float)coloring->linear[index[i]][part] * light[i] + inside[part] * cover[i];
}

static inline void shade_encode(const float *sum, int length, float share, PixelFormat format,
                                uint8_t *restrict out)
{
    const uint16_t *encoding = srgb_encoding();
    int32_t linear[4 * SHADE_RUN];
    for (int i = 0; i < 4 * length; i++)
        linear[i] = (int32_t)shade_clamp(sum[i] * share + 0.5F, 0, 65535);
    for (int i = 0; i < length; i++, out += pixel_size(format)) {
        const uint16_t wide[3] = {encoding[linear[4 * i]], encoding[linear[4 * i + 1]],
                                  encoding[linear[4 * i + 2]]};
        if (format == PIXELS_RGB16) {
            memcpy(out, wide, sizeof wide);
            continue;
        }
        for (int part = 0; part < 3; part++)
            out[part] = srgb_to_byte(wide[part]);
        if (format == PIXELS_RGBA8)
            out[3] = 255;
    }
}

/* A ColorRows. */
static inline void color_rows(const Coloring *coloring, const Field *fields, int count, int step,
                              const Image *image)
{
    int32_t index[SHADE_RUN], spare_count[SHADE_RUN];
    float sum[SHADE_RUN][4], planes[3][SHADE_RUN];
    const Field spare = {SHADE_RUN, 1, SHADE_RUN, spare_count, planes[0], planes[1], planes[2]};
    const bool direct = count == 1 && !coloring->params.lit && image->format != PIXELS_RGB16;

    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x += SHADE_RUN) {
            const int length = image->width - x < SHADE_RUN ? image->width - x : SHADE_RUN;
            if (!direct)
                memset(sum, 0, sizeof sum[0] * (size_t)length);
            for (int k = 0; k < count; k++) {
                const ShadeRun run =
                    shade_run(&fields[k], x * step, y * step, length, step, &spare);
                shade_indices(&coloring->params, &run, index);
                if (direct && image->format == PIXELS_RGB8)
                    shade_direct(coloring, index, length, 3, image_at(image, x, y));
                else if (direct)
                    shade_direct(coloring, index, length, 4, image_at(image, x, y));
                else
                    shade_add(coloring, &run, index, sum);
            }
            if (!direct)
                shade_encode(&sum[0][0], length, 1.0F / (float)count, image->format,
                             image_at(image, x, y));
        }
    }
}

#include "color/coloring.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/oklab.h"
#include "color/srgb.h"
#include "points/points.h"
#include "scene/view.h"

enum { BAND_PERIOD = 16, INDEXED_PERIOD = 256 };

#define SHADOW 0.86F /* ShadeParams.shadow */

static bool may_show_basins(const Scene *scene)
{
    return scene->coloring == STYLE_AUTO || scene->coloring >= STYLE_STRIPES;
}

static ShadeMode choose_mode(const Scene *scene)
{
    const bool basins = scene_finds_roots(scene) && !is_point_scene(scene) &&
                        (may_show_basins(scene) || scene->coloring == STYLE_BASINS);
    if (scene->method == METHOD_FINAL)
        return SHADE_POSITION;
    if (scene->method == METHOD_SENSITIVITY || scene->coloring == STYLE_TWO_TONE)
        return SHADE_FLAT;
    if (basins)
        return SHADE_BASINS;
    if (scene->fractal == FRACTAL_SIERPINSKI || scene->fractal == FRACTAL_WALK)
        return SHADE_PERIODIC;
    if (scene->coloring >= STYLE_HISTOGRAM || (scene->fractal == FRACTAL_JULIA && scene->interior))
        return SHADE_LOG;
    if (scene->coloring == STYLE_INDEXED)
        return SHADE_INDEXED;
    return scene->coloring == STYLE_BANDS || scene->color_period > 0 ? SHADE_PERIODIC : SHADE_LOG;
}

/* Only the plan knows whether the orbits of a map arrive. */
ShadeMode coloring_mode(const Scene *scene, const Plan *plan)
{
    const ShadeMode mode = choose_mode(scene);
    if (scene_finds_roots(scene))
        return mode;
    const bool basins = scene->coloring == STYLE_BASINS ||
                        (mode == SHADE_LOG && plan->julia && scene->interior != INTERIOR_FLAT) ||
                        (mode == SHADE_LOG && may_show_basins(scene) && !plan->basins.alike);
    return plan->basins.arrives && basins ? SHADE_SETTLED : mode;
}

bool coloring_needs_tone(const Scene *scene)
{
    const ShadeMode mode = choose_mode(scene);
    return (mode == SHADE_LOG || mode == SHADE_BASINS) && !is_point_scene(scene);
}

static uint32_t fixed_turns(double turns)
{
    return (uint32_t)llround((turns - floor(turns)) * 0x1p32);
}

/* The light's direction on the screen, along the axes of the plane. */
static void aim_light(ShadeParams *params, const Scene *scene)
{
    const ViewAxes axes = view_axes(scene);
    const Complex screen = complex_polar(1, scene->light * M_PI / 180);
    const Complex light =
        complex_sub(complex_scale(axes.right, screen.re), complex_scale(axes.down, screen.im));
    params->light_x = (float)(light.re / complex_abs(light));
    params->light_y = (float)(light.im / complex_abs(light));
}

/* At depth, structure lies in differences that are small beside the spread: colors turn faster. */
static double turns_a_doubling(Tone tone)
{
    return fmin(fmax(pow(tone.low / 1000, 0.25), 1), 4) / 6;
}

static double period_of(const Scene *scene, const Plan *plan)
{
    if (scene->color_period > 0)
        return scene->color_period;
    if (scene->coloring == STYLE_INDEXED)
        return INDEXED_PERIOD;
    const bool known = plan->kernel == KERNEL_POINTS && point_tables(plan)->color_period > 0;
    return known ? point_tables(plan)->color_period : BAND_PERIOD;
}

/* The points of a cycle share one color. An unknown attractor takes that of its place. */
static void set_anchors(ShadeParams *params, const Plan *plan)
{
    const Basins *basins = &plan->basins;
    const bool settles = basins->count > 0;
    const int colors = settles ? basins->attractors : plan->anchor_count;
    params->classes = settles ? basins->count : plan->anchor_count;
    params->class_size = COLOR_RAMP / (colors > 0 ? colors : 1);
    for (int k = 0; k < params->classes; k++) {
        const Sink sink =
            settles ? basins->sinks[k] : (Sink){plan->anchors[k], k, .reach = INFINITY};
        const int turned = settles ? (int)(params->phase >> 20) : 0;
        params->anchors[k][0] = (float)sink.point.re;
        params->anchors[k][1] = (float)sink.point.im;
        params->anchors[k][2] = sink.reach < 1e18 ? (float)(sink.reach * sink.reach) : INFINITY;
        params->anchors[k][3] =
            (float)((sink.attractor * params->class_size + turned) % COLOR_RAMP);
    }
}

/* Each is centered so that the outskirts of a view stay near the palette's first, dark color. */
static void set_excess(ShadeParams *params, ColorStyle style, const ToneShape *shape)
{
    /* A root's color darkens with the doublings, where a palette grows lighter. */
    const bool darkens = params->mode == SHADE_POSITION;
    if (style >= STYLE_ANGLE) {
        params->look_middle = darkens ? 0.85F : 0.15F;
        params->look_gain = darkens ? -1.3F : 1.3F;
    } else if (style == STYLE_TRAP && !darkens) {
        params->look_middle = 0.7F;
        params->look_gain = -3.2F;
    } else {
        params->look_gain = (float)(0.8 * exp(-shape->look_log_spread));
        params->look_middle = (float)shape->look_middle - 0.3F / params->look_gain;
    }
}

static void set_looks(ShadeParams *params, const Scene *scene, const Plan *plan, Tone tone)
{
    const GatherKind kind = plan->gather.kind;
    params->inner = plan->studies_inside;
    params->looks_inside = kind == GATHER_TRAP && scene->interior == INTERIOR_TRAP;
    params->looks = kind != GATHER_NOTHING && scene->coloring >= STYLE_STRIPES;
    if (params->looks)
        set_excess(params, scene->coloring, &tone.shape);
}

/* The hues of a Julia set's interior: from that of the multiplier's angle, and basin by basin. */
static void set_arrivals(ShadeParams *params, const Scene *scene, const Plan *plan, Tone tone)
{
    const Basins *basins = &plan->basins;
    params->middle_count = (int32_t)tone.shape.arrival_middle;
    params->middle_fraction = (float)(tone.shape.arrival_middle - params->middle_count);
    params->inverse_width = (float)exp(-tone.shape.arrival_log_spread);
    if (!plan->julia || scene->interior == INTERIOR_FLAT)
        return;
    const bool phases = scene->interior == INTERIOR_PERIOD && basins->attractors == 1;
    params->late_rate = COLOR_RAMP * (phases && basins->count > 1 ? 0.08F : 0.25F);
    params->turning = phases ? fixed_turns(-1.0 / basins->count) : 0;
    for (int k = 0; k < basins->count; k++) {
        const Complex multiplier = basins->sinks[k].multiplier;
        const double turns = 0.6 + (phases ? (double)k / basins->count
                                    : scene->interior == INTERIOR_MULTIPLIER
                                        ? atan2(multiplier.im, multiplier.re) / (2 * M_PI)
                                        : 0);
        params->anchors[k][3] =
            (float)(((uint32_t)params->anchors[k][3] + (fixed_turns(turns) >> 20)) % COLOR_RAMP);
    }
}

/* The palette's turn is spread evenly over the samples, by the doublings of their counts. */
static void equalize(ShadeParams *params, const Scene *scene, Tone tone, Oklab *ramp)
{
    const double *quantiles = tone.shape.quantiles;
    const double low = quantiles[0] - 0.25, high = fmax(quantiles[TONE_QUANTILES - 1], low) + 2;
    const double rate = COLOR_RAMP / (high - low), turns = fmin(scene->color_density, 1000);
    Oklab *palette = memcpy(allocate(COLOR_RAMP, sizeof *ramp), ramp, COLOR_RAMP * sizeof *ramp);
    for (int i = 0, k = 0; i < COLOR_RAMP; i++) {
        const double doublings = low + i / rate;
        while (k < TONE_QUANTILES && doublings >= quantiles[k])
            k++;
        const double from = k > 0 ? quantiles[k - 1] : low;
        const double to = k < TONE_QUANTILES ? quantiles[k] : high;
        const double share = (k + (doublings - from) / (to - from)) / (TONE_QUANTILES + 1);
        ramp[i] = palette[(params->phase + fixed_turns(share * turns)) >> 20];
    }
    free(palette);
    params->rate = (float)rate;
    params->phase = fixed_turns(-low / (high - low));
}

static void set_ranges(ShadeParams *params, const Scene *scene, const Plan *plan)
{
    Error unused; /* the text was checked when it was set */
    params->range_count = scene->ranges ? ranges_parse(scene->ranges, params->ranges, &unused) : 0;
    for (int k = 0; k < SHOWN_COUNT; k++)
        params->shows[k] = plan->function->shown[k] >= 0;
}

static void set_params(ShadeParams *params, const Scene *scene, const Plan *plan, Tone tone)
{
    const bool has_distance = plan->detail == DETAIL_DISTANCE;
    const double period = period_of(scene, plan);
    *params = (ShadeParams){
        .mode = coloring_mode(scene, plan),
        .low_count = (int32_t)tone.low,
        .low_fraction = (float)(tone.low - floor(tone.low)),
        .inverse_spread = (float)(1 / tone.spread),
        .rate = (float)(COLOR_RAMP * fmin(scene->color_density, 1000) * turns_a_doubling(tone)),
        .smoothness = scene->coloring == STYLE_BANDS ? 0 : 1,
        .phase = fixed_turns(scene->color_offset),
        .advance = fixed_turns(scene->color_density / period),
        .fade = (float)(fmin(scene->color_density, 1000) / 4),
        .shadow = SHADOW,
        .outline = has_distance && scene->method == METHOD_DISTANCE ? 1 : 0,
        .relief = has_distance ? (float)scene->relief : 0,
    };
    if (params->mode == SHADE_PERIODIC || params->mode == SHADE_INDEXED) {
        params->rate = (float)fmin(COLOR_RAMP * scene->color_density / period, 1e6);
        params->phase += 1U << 19; /* half an entry: whole counts take the nearest */
        /* A band takes the color of its middle, since its start may be the edge of a step. */
        if (scene->stepped && scene->coloring == STYLE_BANDS)
            params->phase += params->advance / 2;
    } else if (params->mode == SHADE_LOG && scene->method == METHOD_CLOUD) {
        /* The points that stay have the limit as their count, and one bright color at any limit. */
        params->inverse_spread = 1;
        params->rate = (float)(0.58 * COLOR_RAMP * fmin(scene->color_density, 1000) /
                               log2(1.0 + plan->iterations));
    } else if (params->mode == SHADE_BASINS && plan->detail == DETAIL_POINT) {
        params->mode = SHADE_POSITION;
        params->speed = 1;
    } else if (params->mode == SHADE_SETTLED) {
        params->speed = 1;
    }
    if (params->mode == SHADE_INDEXED)
        set_ranges(params, scene, plan);
    set_looks(params, scene, plan, tone);
    params->lit = params->outline > 0 || params->relief > 0 || params->speed || params->inner;
    aim_light(params, scene);
    set_anchors(params, plan);
    if (params->mode == SHADE_SETTLED)
        set_arrivals(params, scene, plan, tone);
}

/* Very dark and very light colors are drawn towards the middle, so that a fade shows. */
static double class_lightness(Oklab base)
{
    return 0.48 + 0.42 * base.lightness;
}

/* Gives each class its own part of the table: one color of the palette, fading into shadow. */
static void fill_classes(Coloring *coloring, const Oklab *ramp, const float *drift)
{
    const ShadeParams *params = &coloring->params;
    const int shades = params->mode == SHADE_BASINS ? params->class_size : 1;
    for (int k = 0; k < params->classes; k++) {
        const uint32_t at = ((params->phase + fixed_turns(drift[k])) >> 20) +
                            (uint32_t)(k * COLOR_RAMP / params->classes);
        const Oklab base = ramp[at % COLOR_RAMP];
        const double lightness = class_lightness(base);
        for (int i = 0; i < shades; i++) {
            const double t = (double)i / params->class_size;
            const double level = 1 - SHADOW * t, chroma = shades > 1 ? level * (0.8 + 1.1 * t) : 1;
            oklab_to_linear((Oklab){lightness * level, base.a * chroma, base.b * chroma},
                            coloring->linear[k * params->class_size + i]);
        }
    }
}

static void fill_table(Coloring *coloring, const Scene *scene, const Oklab *ramp,
                       const float *drift)
{
    const ShadeParams *params = &coloring->params;
    Oklab lightest = ramp[0];
    for (int i = 0; i < COLOR_RAMP; i++) {
        oklab_to_linear(ramp[i], coloring->linear[i]);
        lightest = ramp[i].lightness > lightest.lightness ? ramp[i] : lightest;
    }
    if (params->mode == SHADE_BASINS || params->mode == SHADE_POSITION)
        fill_classes(coloring, ramp, drift);

    const bool shows_cycles =
        params->mode != SHADE_SETTLED && scene_finds_roots(scene) && params->mode != SHADE_FLAT;
    oklab_to_linear(oklab_from_srgb(scene->inside), coloring->linear[COLOR_INSIDE]);
    oklab_to_linear(oklab_from_srgb(shows_cycles ? 0xF5F1E8 : scene->inside),
                    coloring->linear[COLOR_CYCLE]);
    oklab_to_linear(params->mode == SHADE_POSITION ? oklab_from_srgb(0xFFFFFF) : lightest,
                    coloring->linear[COLOR_OUTSIDE]);

    const uint16_t *encoding = srgb_encoding();
    for (int i = 0; i < COLOR_TABLE; i++) {
        for (int part = 0; part < 3; part++)
            coloring->direct[i][part] = srgb_to_byte(encoding[coloring->linear[i][part]]);
        coloring->direct[i][3] = 255;
    }
}

static const char *usual_palette(const Scene *scene)
{
    const ShadeMode mode = choose_mode(scene);
    /* Thin marks on black need a palette without dark colors. */
    const bool thin = is_point_scene(scene) && scene->method != METHOD_CLOUD && mode != SHADE_FLAT;
    return thin || mode == SHADE_BASINS || mode == SHADE_POSITION ? "spectrum" : palette_names[0];
}

static bool fill_hues(Coloring *coloring, const Scene *scene, Error *error)
{
    enum { HUES = COLOR_RAMP / COLOR_COARSER };
    Oklab hues[HUES];
    if (!palette_ramp(scene, scene->interior ? usual_palette(scene) : "spectrum", hues, HUES,
                      error))
        return false;
    for (int i = 0; i < HUES; i++)
        oklab_to_linear((Oklab){class_lightness(hues[i]), hues[i].a, hues[i].b},
                        coloring->linear[COLOR_HUES + i]);
    return true;
}

const char *coloring_palette(const Scene *scene)
{
    return scene->palette ? scene->palette : usual_palette(scene);
}

bool coloring_init(Coloring *coloring, const Scene *scene, const Plan *plan, Tone tone,
                   Error *error)
{
    Oklab *ramp = allocate(COLOR_RAMP, sizeof *ramp);
    if (!palette_ramp(scene, usual_palette(scene), ramp, COLOR_RAMP, error)) {
        free(ramp);
        return false;
    }
    memset(coloring, 0, sizeof *coloring);
    set_params(&coloring->params, scene, plan, tone);
    if (scene->coloring == STYLE_HISTOGRAM && coloring_needs_tone(scene))
        equalize(&coloring->params, scene, tone, ramp);
    fill_table(coloring, scene, ramp, tone.drift);
    free(ramp);
    return (coloring->params.mode != SHADE_SETTLED && !coloring->params.inner) ||
           fill_hues(coloring, scene, error);
}

#include "color/coloring.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/oklab.h"
#include "color/srgb.h"
#include "points/points.h"
#include "scene/view.h"

enum { BAND_PERIOD = 16 };

/* ShadeParams.shadow: for roots, and where slow orbits must stand out from a black inside. */
#define SHADOW 0.86F
#define LIGHTER_SHADOW 0.72F

static ShadeMode choose_mode(const Scene *scene)
{
    const bool basins = scene_finds_roots(scene) && !is_point_scene(scene) &&
                        (scene->coloring == STYLE_AUTO || scene->coloring == STYLE_BASINS);
    if (scene->method == METHOD_FINAL)
        return SHADE_POSITION;
    if (scene->method == METHOD_SENSITIVITY || scene->coloring == STYLE_TWO_TONE)
        return SHADE_FLAT;
    if (basins)
        return SHADE_BASINS;
    if (scene->fractal == FRACTAL_SIERPINSKI || scene->fractal == FRACTAL_WALK)
        return SHADE_PERIODIC;
    return scene->coloring == STYLE_BANDS || scene->color_period > 0 ? SHADE_PERIODIC : SHADE_LOG;
}

/* Only the plan knows whether the orbits of a map arrive. */
static ShadeMode mode_of_plan(const Scene *scene, const Plan *plan)
{
    const ShadeMode mode = choose_mode(scene);
    if (scene_finds_roots(scene))
        return mode;
    const bool basins = scene->coloring == STYLE_BASINS ||
                        (scene->coloring == STYLE_AUTO && mode == SHADE_LOG && !plan->basins.alike);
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
        const Sink sink = settles ? basins->sinks[k] : (Sink){plan->anchors[k], k, INFINITY, 0};
        const int turned = settles ? (int)(params->phase >> 20) : 0;
        params->anchors[k][0] = (float)sink.point.re;
        params->anchors[k][1] = (float)sink.point.im;
        params->anchors[k][2] = sink.reach < 1e18 ? (float)(sink.reach * sink.reach) : INFINITY;
        params->anchors[k][3] =
            (float)((sink.attractor * params->class_size + turned) % COLOR_RAMP);
    }
}

static void set_params(ShadeParams *params, const Scene *scene, const Plan *plan, Tone tone)
{
    const bool has_distance = plan->detail == DETAIL_DISTANCE;
    const double period = period_of(scene, plan);
    *params = (ShadeParams){
        .mode = mode_of_plan(scene, plan),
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
    if (params->mode == SHADE_PERIODIC) {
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
        params->shadow = LIGHTER_SHADOW;
        params->fade *= 1.5F;
    }
    params->lit = params->outline > 0 || params->relief > 0 || params->speed;
    aim_light(params, scene);
    set_anchors(params, plan);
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

static bool fill_hues(Coloring *coloring, const Scene *scene, Error *error)
{
    enum { HUES = COLOR_RAMP / COLOR_COARSER };
    Oklab hues[HUES];
    if (!palette_ramp(scene, "spectrum", hues, HUES, error))
        return false;
    for (int i = 0; i < HUES; i++)
        oklab_to_linear((Oklab){class_lightness(hues[i]), hues[i].a, hues[i].b},
                        coloring->linear[COLOR_HUES + i]);
    return true;
}

static const char *usual_palette(const Scene *scene)
{
    const ShadeMode mode = choose_mode(scene);
    /* Thin marks on black need a palette without dark colors. */
    const bool thin = is_point_scene(scene) && scene->method != METHOD_CLOUD && mode != SHADE_FLAT;
    return thin || mode == SHADE_BASINS || mode == SHADE_POSITION ? "spectrum" : palette_names[0];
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
    fill_table(coloring, scene, ramp, tone.drift);
    free(ramp);
    return coloring->params.mode != SHADE_SETTLED || fill_hues(coloring, scene, error);
}

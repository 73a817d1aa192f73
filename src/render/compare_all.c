#include "render/compare_all.h"

#include <stdlib.h>

#include "gpu/device.h"
#include "render/compare.h"
#include "render/render.h"

enum { DEEP_SAMPLES = 48 };

const char *const case_verdict_names[] = {"ok", "differs", "failed", "left out", NULL};

#define SPIRALS "center", "-0.7463+0.1102i", "radius", "0.02"
#define SEAHORSE "center", "-0.743643887037151+0.131825904205330i", "iterations", "3000"
#define DEEP_AT_I "center", "i", "radius", "1e-320", "iterations", "2000"
#define CUBIC_JULIA "fractal", "julia", "function", "z^3+c", "c", "0.4+0.1i", "method", "distance"
#define NEWTON "fractal", "newton"
/* Newton's map for z^3 - 1 takes this point to its pole, and any error in a quotient shows. */
#define NEWTON_PREPOLE NEWTON, "center", "-0.7937005259840997"
#define ELEMENTARY                                                                                 \
    "fractal", "julia", "function", "sqrt(z+3)*sin(z)+log(z+4)/exp(c)-1", "c", "0.2+0.4i",         \
        "iterations", "40"
/* z^2 + c, written so that every step divides, and in the first takes a root. */
#define QUOTIENTS "function", "sqrt(z+9)^2*z^2/(z+9)+c", "center", "i", "bailout", "8"
#define REMEMBERING                                                                                \
    "function", "param p = 0.1; z^2+c+p prev then z < 0 ? z^2+c : z^2+c+floor(z)/64", "start", "c/9"
#define RATIONAL "function", "z^3/(z+9)+9z^2/(z+9)+c", "center", "i", "bailout", "8"
#define DEEPEST "radius", "1e-320", "iterations", "1000"
/* Newton's map for cos z swaps this point and its opposite about pi / 2. */
#define COSINE_CYCLE                                                                               \
    NEWTON, "function", "cos(z)", "center", "0.4052351415876853123974", "radius", "1e-18"
#define MAGNET "function", "((z^2+c-1)/(2z+c-2))^2", "center", "1.3", "iterations", "40"

/* clang-format off */
const ShaderCase shader_cases[] = {
    {"power.comp", "z^2+c", PRECISION_F32, {SPIRALS}},
    {"power.comp", "z^2+c", PRECISION_F64, {SEAHORSE, "radius", "1e-8"}},
    {"power.comp", "Julia, z^3+c, distance", PRECISION_F32, {CUBIC_JULIA}},
    {"power.comp", "Julia, z^3+c, distance", PRECISION_F64, {CUBIC_JULIA}},

    {"deep_power.comp", "z^2+c", PRECISION_DELTA32, {SEAHORSE, "radius", "1e-8"}},
    {"deep_power.comp", "z^2+c at 1e-320", PRECISION_DELTA32, {DEEP_AT_I}},
    {"deep_power.comp", "z^2+c at 1e-320", PRECISION_DEEP32, {DEEP_AT_I}},
    {"deep_power.comp", "z^2+c at 1e-320", PRECISION_DEEP, {DEEP_AT_I}},
    {"deep_power.comp", "Julia, z^3+c, distance", PRECISION_DELTA32, {CUBIC_JULIA}},
    {"deep_power.comp", "Julia, z^3+c, distance", PRECISION_DEEP32, {CUBIC_JULIA}},
    {"deep_power.comp", "Julia, z^3+c, distance", PRECISION_DEEP, {CUBIC_JULIA}},

    {"newton.comp", "z^3-1", PRECISION_F32, {NEWTON}},
    {"newton.comp", "z^3-1 near a pole", PRECISION_F64, {NEWTON_PREPOLE, "radius", "1e-9"}},
    {"newton.comp", "z^5-2z+2, relaxed", PRECISION_F32,
     {NEWTON, "function", "z^5-2z+2", "omega", "1.2+0.1i"}},

    {"newton.comp", "a triple root", PRECISION_F32,
     {NEWTON, "function", "(z-1)^3(z^2+1)", "tolerance", "1e-6"}},
    {"newton.comp", "z^3-1 at 1e-15", PRECISION_DELTA32, {NEWTON_PREPOLE, "radius", "1e-15"}},
    {"newton_pairs.comp", "z^3-1 at 1e-15", PRECISION_DEEP32, {NEWTON_PREPOLE, "radius", "1e-15"}},
    {"newton.comp", "z^3-1 at 1e-15", PRECISION_DEEP, {NEWTON_PREPOLE, "radius", "1e-15"}},

    {"formula.comp", "elementary functions", PRECISION_F32, {ELEMENTARY}},
    {"formula.comp", "elementary functions", PRECISION_F64, {ELEMENTARY}},
    {"formula.comp", "arrival and escape", PRECISION_F32, {MAGNET}},
    {"formula.comp", "arrival and escape", PRECISION_WIDE32, {MAGNET}},
    {"formula.comp", "quotients and roots", PRECISION_F64, {QUOTIENTS, "radius", "1e-9"}},
    {"formula.comp", "rational, in pairs", PRECISION_WIDE32, {RATIONAL, "radius", "1e-7"}},
    {"formula.comp", "rational, in limbs", PRECISION_WIDE32, {RATIONAL, "radius", "1e-20"}},
    {"formula.comp", "rational, in pairs", PRECISION_WIDE, {RATIONAL, "radius", "1e-20"}},
    {"formula.comp", "elementary functions", PRECISION_WIDE32, {ELEMENTARY}},
    {"formula.comp", "interpreted, in limbs", PRECISION_WIDE32, {QUOTIENTS, "radius", "1e-20"}},
    {"formula.comp", "Newton on cos(z)", PRECISION_F32, {NEWTON, "function", "cos(z)"}},
    {"formula.comp", "variables and turns", PRECISION_F32, {REMEMBERING}},
    {"formula.comp", "variables and turns", PRECISION_WIDE32, {REMEMBERING}},
    {"formula.comp", "final", PRECISION_F32,
     {"fractal", "julia", "c", "-0.1226+0.7449i", "method", "final"}},
    {"formula.comp", "sensitivity", PRECISION_F32,
     {"fractal", "julia", "method", "sensitivity", "iterations", "30"}},

    {"deep_map.comp", "rational, at 1e-320", PRECISION_DEEP32, {RATIONAL, DEEPEST}},
    {"deep_map.comp", "rational, at 1e-320", PRECISION_DEEP, {RATIONAL, DEEPEST}},
    {"deep_map.comp", "Newton on cos(z)", PRECISION_DEEP32, {COSINE_CYCLE}},
    {"deep_map.comp", "Newton on cos(z)", PRECISION_DEEP, {COSINE_CYCLE}},

    {"points.comp", "listed marks", PRECISION_FLOATS, {"fractal", "walk", "points", "500"}},
    {"points.comp", "chaos game", PRECISION_FLOATS, {"fractal", "sierpinski", "points", "500"}},
    {"points.comp", "cloud", PRECISION_F64, {"method", "cloud"}},

    {"color.comp", "bands", PRECISION_F32, {SPIRALS, "coloring", "bands", "color-period", "7"}},
    {"formula.comp", "stripes, and periods inside", PRECISION_F32,
     {"coloring", "stripes", "interior", "period"}},
    {"color.comp", "the basins of a cycle", PRECISION_F32,
     {"fractal", "julia", "c", "-0.12+0.75i", "interior", "period"}},
    {"color.comp", "two tones, 20 samples", PRECISION_F32,
     {SPIRALS, "coloring", "two-tone", "samples", "20"}},
    {0},
};
/* clang-format on */

bool shader_case_scene(const ShaderCase *shader_case, Scene *scene, Error *error)
{
    scene_init(scene);
    bool ok =
        scene_set(scene, "size", "63x41", error) && scene_set(scene, "iterations", "300", error);
    for (const char *const *setting = shader_case->settings; ok && *setting; setting += 2)
        ok = scene_set(scene, setting[0], setting[1], error);
    return ok;
}

/* compare_run takes one sample a pixel, which leaves out their averaging. */
static bool compare_averages(const Frame *frame, Backend *const backends[2], CaseResult *result)
{
    const Region whole = plan_region(frame->plan);
    Image images[2] = {0};
    bool ok = true;
    for (int k = 0; ok && k < 2; k++)
        ok = image_init(&images[k], whole.width, whole.height, PIXELS_RGB8, &result->error) &&
             render_image(backends[k], frame, whole, &images[k], NULL, &result->error);
    for (size_t at = 0; ok && at < images[0].stride * (size_t)whole.height; at++) {
        const int difference = abs(images[0].pixels[at] - images[1].pixels[at]);
        if (difference > result->color_difference)
            result->color_difference = difference;
    }
    image_free(&images[0]);
    image_free(&images[1]);
    return ok;
}

static void compare_frame(const Frame *frame, const PlanOptions *options, Backend *gpu,
                          Backend *reference, CaseResult *result)
{
    Comparison comparison = {.trials = {{.backend = gpu}},
                             .trial_count = 1,
                             .reference = {.backend = reference},
                             .sample_size = DEEP_SAMPLES};
    Trial *trial = &comparison.trials[0];
    if (compare_run(&comparison, frame, options, NULL, &result->error)) {
        result->checked = comparison.checked;
        result->differing = trial->differing;
        result->color_difference = trial->color_difference;
        if (frame->plan->scene.samples == 1 ||
            compare_averages(frame, (Backend *const[]){gpu, reference}, result)) {
            trial->color_difference = result->color_difference;
            result->verdict = trial_agrees(trial) ? CASE_AGREES : CASE_DIFFERS;
        }
    }
    compare_free(&comparison);
}

CaseResult shader_case_run(const ShaderCase *shader_case, Backend *gpu, Backend *reference)
{
    if (gpu->doubles == DOUBLES_EMULATED &&
        gpu_uses_doubles(&(Plan){.precision = shader_case->precision}))
        return (CaseResult){.verdict = CASE_LEFT_OUT};
    CaseResult result = {.verdict = CASE_FAILED};
    const FrameOptions options = {.plan.precision = shader_case->precision};
    Scene scene;
    Frame *frame = shader_case_scene(shader_case, &scene, &result.error)
                       ? frame_new(gpu, &scene, &options, NULL, &result.error)
                       : NULL;
    if (frame)
        compare_frame(frame, &options.plan, gpu, reference, &result);
    frame_free(frame);
    scene_free(&scene);
    return result;
}

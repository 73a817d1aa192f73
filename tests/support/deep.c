#include "support/deep.h"

#include <float.h>
#include <math.h>

#include "deep/locate.h"
#include "plan/wide.h"
#include "reference/exact.h"
#include "reference/kernel.h"
#include "scene/view.h"

enum { DIVE_SIDE = 20 };

static double smooth_count(const Field *field, int at)
{
    return field->count[at] + (double)field->fraction[at];
}

/*
 * Among a random half of the samples: the quickest of those where counts change steeply, as they
 * do only near the boundary; failing those, the slowest.
 */
static int boundary_sample(const Field *field, uint32_t *seed)
{
    int best = 0;
    double highest = -INFINITY;
    for (int y = 2; y < DIVE_SIDE - 2; y++) {
        for (int at = y * DIVE_SIDE + 2; at < (y + 1) * DIVE_SIDE - 2; at++) {
            const double count = smooth_count(field, at);
            const double rise = 4 * count - smooth_count(field, at - 1) -
                                smooth_count(field, at + 1) - smooth_count(field, at - DIVE_SIDE) -
                                smooth_count(field, at + DIVE_SIDE);
            const double merit = rise > 8 ? 1e10 - count : count;
            *seed = *seed * 1664525 + 1013904223;
            if (*seed >> 31 && merit > highest) {
                highest = merit;
                best = at;
            }
        }
    }
    return best;
}

void deep_dive(Scene *scene, int decades, uint32_t seed)
{
    Backend *cpu = test_backend((BackendOptions){.kind = BACKEND_CPU, .threads = 1});
    const int width = scene->width, height = scene->height;
    scene->width = scene->height = DIVE_SIDE;
    for (int half = 0; half < 2 * decades; half++) {
        Field field = test_field(cpu, scene, (PlanOptions){.precision = PRECISION_DEEP});
        const int best = boundary_sample(&field, &seed), row = best / DIVE_SIDE;
        field_free(&field);

        mpc_t point;
        mpc_init2(point, view_bits(scene));
        view_point(point, scene, best % DIVE_SIDE + 0.5, row + 0.5);
        decimal_from_mpfr(&scene->center.re, mpc_realref(point), 0);
        decimal_from_mpfr(&scene->center.im, mpc_imagref(point), 0);
        mpc_clear(point);
        Decimal factor = {0};
        decimal_from_double(&factor, half % 2 ? 0.4 : 0.25);
        decimal_mul(&scene->radius, &scene->radius, &factor);
        decimal_free(&factor);
    }
    scene->width = width;
    scene->height = height;
    backend_close(cpu);
}

static Sample direct_sample(const Plan *plan, int x, int y, float dx, float dy)
{
    const ReferenceKernel *kernel = reference_kernel(plan);
    uint64_t iterations = 0;
    return kernel->sample(plan, &(Region){x, y, 1, 1, 1, dx, .dy = dy}, 0, 0, NULL, &iterations);
}

/* Whether `got` is `want`, give or take a share of the way to `moved`. */
static bool is_close(Sample got, Sample want, Sample moved, float blur)
{
    const float apart = hypotf(got.a - want.a, got.b - want.b);
    return public_count(got.count) == want.count &&
           fabsf(got.fraction - want.fraction) <=
               1e-3F + blur + fabsf(moved.fraction - want.fraction) &&
           apart <= 1e-3F * hypotf(want.a, want.b) + hypotf(moved.a - want.a, moved.b - want.b);
}

/*
 * Newton's fraction is 1 - log2(log d / log tolerance) for a last distance d to the root, down to
 * the tolerance squared. This is what two last places of a float near 1 in d make of it.
 */
static float float_blur(const Plan *plan, Sample want)
{
    const bool floats = plan->precision == PRECISION_F32 || plan->precision == PRECISION_DELTA32;
    if (!floats || plan->scene.fractal != FRACTAL_NEWTON || !(plan->smooth_scale > 0))
        return 0;
    const double log_d = M_LN2 * plan->smooth_base * exp2(-(double)want.fraction);
    return (float)fmin(2 * FLT_EPSILON / exp(log_d) / -log_d / M_LN2, 0.025);
}

static void judge(DeepTally *tally, const Plan *plan, const Plan *direct, Sample got, int x, int y,
                  float blur)
{
    const Sample want = direct_sample(direct, x, y, 0, 0);
    blur += float_blur(plan, want);
    bool agrees = is_close(got, want, want, blur), steady = true;
    for (int side = 0; side < 4 && !agrees && steady; side++) {
        const Sample moved =
            direct_sample(direct, x, y, side & 1 ? 1e-3F : -1e-3F, side & 2 ? 1e-3F : -1e-3F);
        steady = moved.count == want.count;
        agrees = steady && is_close(got, want, moved, blur);
    }
    if (!agrees && steady && tally->wrong++ < 5)
        print_error("pixel %d,%d should be %d + %g (%g, %g), is %d + %g (%g, %g)\n", x, y,
                    want.count, want.fraction, want.a, want.b, got.count, got.fraction, got.a,
                    got.b);
    tally->set_aside += !steady;
    tally->agreed += agrees;
    tally->inside += agrees && got.count < 0;
    tally->cycles += agrees && got.count == COUNT_CYCLE;
    if (agrees && got.count >= 0) {
        tally->least = got.count < tally->least ? got.count : tally->least;
        tally->most = got.count > tally->most ? got.count : tally->most;
    }
}

static DeepTally check(Backend *backend, const Scene *scene, PlanOptions options, int samples,
                       float blur)
{
    Error error;
    Plan *plan = plan_new(scene, &options, NULL, &error);
    assert_ok(plan, &error);
    const PlanOptions exact = {.precision = PRECISION_DEEP,
                               .detail = options.detail,
                               .general = options.general,
                               .direct = true};
    Plan *direct = plan_new(scene, &exact, NULL, &error);
    assert_ok(direct, &error);

    /* An even grid, which the back end draws at once. */
    const int step = (int)ceil(sqrt((double)scene->width * scene->height / samples));
    const Region grid = {.x = (scene->width - 1) % step / 2,
                         .y = (scene->height - 1) % step / 2,
                         .width = (scene->width - 1) / step + 1,
                         .height = (scene->height - 1) / step + 1,
                         .step = step};
    Field field;
    assert_ok(field_init(&field, grid.width, grid.height, plan->detail, &error), &error);
    assert_ok(render_field(backend, plan, grid, &field, NULL, &error), &error);
    DeepTally tally = {.least = INT32_MAX, .wide = plan_is_wide(plan)};
    for (int j = 0; j < grid.height; j++)
        for (int i = 0; i < grid.width; i++)
            judge(&tally, plan, direct, field_get(&field, i, j), grid.x + i * step,
                  grid.y + j * step, blur);
    field_free(&field);
    plan_free(direct);
    plan_free(plan);
    return tally;
}

DeepTally deep_check(Backend *backend, const Scene *scene, PlanOptions options, int samples)
{
    return check(backend, scene, options, samples, 0);
}

static void go_to_miniature(Scene *scene, int64_t periods)
{
    Error error;
    Miniature found;
    assert_ok(locate_miniature(scene, &found, NULL, &error), &error);
    miniature_frame(&found, scene);
    decimal_copy(&scene->radius, &found.size);
    scene->iterations = periods * found.period;
    miniature_free(&found);
}

void deep_check_view(Backend *backend, const DeepView *view, PlanOptions options)
{
    enum { SAMPLES = 24 };
    Scene scene = test_scene(view->settings);
    test_set(&scene, "size", "640x360");
    if (scene.iterations == 0)
        test_set(&scene, "iterations", "5000");
    if (view->dive > 0)
        deep_dive(&scene, view->dive, (uint32_t)view->dive);
    if (view->miniature > 0)
        go_to_miniature(&scene, view->miniature);
    const DeepTally tally = check(backend, &scene, options, SAMPLES, view->blur);
    scene_free(&scene);

    const bool detail = tally.least<tally.most, cycles = tally.cycles> 0;
    const bool shown = view->shows == SHOWS_DETAIL   ? detail
                       : view->shows == SHOWS_CYCLES ? tally.cycles == tally.agreed
                       : view->shows == SHOWS_BOTH   ? detail && cycles
                                                     : true;
    if (tally.wide)
        check_fail(__FILE__, __LINE__, "%s: drawn in a wide type", view->name);
    if (tally.wrong > 0 || tally.agreed < SAMPLES / 2 || !shown)
        check_fail(__FILE__, __LINE__,
                   "%s: %d wrong, %d set aside, %d agreed, of which %d cycles; counts %d to %d",
                   view->name, tally.wrong, tally.set_aside, tally.agreed, tally.cycles,
                   tally.least, tally.most);
}

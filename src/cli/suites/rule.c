/* What it costs to choose a number type, beside the field that is then iterated. */
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cli/suite.h"
#include "plan/kind.h"

static const BenchView views[] = {
    {"home", .settings = {"center", "-0.5", "radius", "1.25", "iterations", "1000"}},
    {"julia",
     .settings = {"fractal", "julia", "c", "-0.8+0.156i", "radius", "1", "iterations", "1000"}},
    {"julia on the cardioid",
     .settings = {"fractal", "julia", "c", "-0.3536+0.6036i", "iterations", "1000"}},
    {"seahorse", .settings = {"center", "-0.743643887037151,0.131825904205330", "radius", "1e-9",
                              "iterations", "5000"}},
    {"newton z^3-1", .settings = {"fractal", "newton", "iterations", "200"}},
    {"z^2+c/z^2",
     .settings = {"fractal", "julia", "function", "z^2+c/z^2", "c", "-0.01", "iterations", "1000"}},
};

/* The seconds that the rule takes, less those of building the type that it chose. */
static bool time_rule(const Scene *scene, const PlanOptions *options, double *seconds,
                      Precision *chosen, Error *error)
{
    double ruled = INFINITY, told = INFINITY;
    for (int run = 0; run < 5; run++) {
        const double started = clock_seconds();
        Plan *plan = plan_new(scene, options, NULL, error);
        const double between = clock_seconds();
        Plan *outline = plan ? plan_outline(scene, options, NULL, error) : NULL;
        Plan *twin = outline
                         ? plan_build(outline, plan->precision, plan->grade, options, NULL, error)
                         : NULL;
        ruled = fmin(ruled, between - started);
        told = fmin(told, clock_seconds() - between);
        const bool ok = twin != NULL;
        *chosen = ok ? twin->precision : PRECISION_AUTO;
        plan_free(twin);
        plan_free(outline);
        plan_free(plan);
        if (!ok)
            return false;
    }
    *seconds = fmax(ruled - told, 0);
    return true;
}

static bool measure(Bench *bench, Backend *backend, const BenchView *view, const Scene *scene,
                    Error *error)
{
    const PlanOptions options = {.pool = backend->pool};
    BenchRow whole = {0};
    double seconds;
    Precision chosen;
    if (!bench_field(backend, scene, &options, &whole, error) ||
        !time_rule(scene, &options, &seconds, &chosen, error))
        return false;
    char note[80];
    snprintf(note, sizeof note, "%s, chosen in %.2f ms", precision_names[chosen], 1e3 * seconds);
    bench_report(bench, &(BenchRow){view->name, whole.device, whole.seconds,
                                    .ratio = seconds / whole.seconds,
                                    .ratio_of = "of it is the rule", .note = note});
    return true;
}

static bool run(Bench *bench, Error *error)
{
    Backend *backend = bench_backend(bench, BACKEND_CPU);
    return !backend || bench_views(bench, backend, views, COUNT_OF(views), measure, error);
}

const Suite suite_rule = {"rule", "the share of the time that choosing a number type takes", 15,
                          .run = run};

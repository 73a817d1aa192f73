/* Each cpu kernel beside its ceiling: the same arithmetic with no tests and no memory traffic. */
#include <stdio.h>

#include "base/memory.h"
#include "cli/suite.h"
#include "cpu/levels.h"

#define SEAHORSE                                                                                   \
    "center", "-0.743643887037151,0.131825904205330", "radius", "1e-9", "iterations", "5000"
#define HOME "center", "-0.5", "radius", "1.25", "iterations", "1000"
#define JULIA "fractal", "julia", "c", "-0.8+0.156i", "radius", "1", "iterations", "1000"

static const BenchView views[] = {
    {"seahorse", PRECISION_F64, {SEAHORSE}},
    {"seahorse, distance", PRECISION_F64, {SEAHORSE, "method", "distance"}},
    {"home", PRECISION_F32, {HOME}},
    {"home", PRECISION_F64, {HOME}},
    {"julia", PRECISION_F32, {JULIA}},
    {"julia", PRECISION_F64, {JULIA}},
    {"z^5+c", PRECISION_F32, {"function", "z^5+c", "center", "0", "iterations", "1000"}},
    {"newton z^3-1", PRECISION_F32, {"fractal", "newton", "iterations", "200"}},
    {"newton z^8+15z^4-16",
     PRECISION_F64,
     {"fractal", "newton", "function", "z^8+15z^4-16", "iterations", "200"}},
};

static bool measure(Bench *bench, Backend *backend, const BenchView *view, const Scene *scene,
                    Error *error)
{
    const PlanOptions options = {.precision = view->precision};
    Plan *plan = plan_new(scene, &options, NULL, error);
    if (!plan)
        return false;
    const double ceiling = cpu_ceiling(backend, plan);
    plan_free(plan);

    char name[64], note[64];
    snprintf(name, sizeof name, "%s, %s", view->name, precision_names[view->precision]);
    snprintf(note, sizeof note, "ceiling %.0f M iterations/s", ceiling * 1e-6);
    BenchRow row = {.name = name, .ratio_of = "of the ceiling", .note = note};
    if (!bench_field(backend, scene, &options, &row, error))
        return false;
    row.ratio = row.rate / ceiling;
    bench_report(bench, &row);
    return true;
}

static bool run(Bench *bench, Error *error)
{
    Backend *backend = bench_backend(bench, BACKEND_CPU);
    return !backend || bench_views(bench, backend, views, COUNT_OF(views), measure, error);
}

const Suite suite_cpu = {"cpu", "each cpu kernel beside its bare arithmetic loop", 10, .run = run};

/* Each gpu kernel beside a naive shader, which takes one pixel at a time and tests every step. */
#include <stdio.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cli/suite.h"
#include "gpu/naive.h"

static const BenchView views[] = {
    {"seahorse",
     PRECISION_F64,
     {"center", "-0.743643887037151,0.131825904205330", "radius", "1e-9", "iterations", "5000"}},
    {"spirals",
     PRECISION_F32,
     {"center", "-0.7463,0.1102", "radius", "0.005", "iterations", "2000"}},
    {"julia", PRECISION_F32, {"fractal", "julia", "radius", "1", "iterations", "1000"}},
    {"newton z^3-1", PRECISION_F32, {"fractal", "newton", "iterations", "200"}},
};

static double steps_taken(const Field *field, int32_t limit)
{
    double steps = 0;
    for (int y = 0; y < field->height; y++) {
        for (int x = 0; x < field->width; x++) {
            const int32_t count = field_get(field, x, y).count;
            steps += count < 0 ? limit : count;
        }
    }
    return steps;
}

/* Like bench_field, this times reading the field back but not compiling. */
static bool time_naive(Backend *backend, const Plan *plan, Surface *surface, BenchRow *row,
                       Error *error)
{
    Plan first_step = *plan;
    first_step.iterations = 1;
    Field field;
    if (!gpu_iterate_naively(backend, &first_step, surface, error) ||
        !field_init(&field, surface->width, surface->height, DETAIL_NONE, error))
        return false;
    const double start = clock_seconds();
    const bool ok = gpu_iterate_naively(backend, plan, surface, error) &&
                    backend->ops->read(backend, surface, &field, error);
    row->seconds = clock_seconds() - start;
    row->rate = ok ? steps_taken(&field, plan->iterations) / row->seconds : 0;
    field_free(&field);
    return ok;
}

static bool measure(Bench *bench, Backend *backend, const BenchView *view, const Scene *scene,
                    Error *error)
{
    char name[64], naive_name[80];
    snprintf(name, sizeof name, "%s, %s", view->name, precision_names[view->precision]);
    snprintf(naive_name, sizeof naive_name, "%s, naive", name);
    BenchRow naive = {.name = naive_name, .device = backend->device};
    BenchRow row = {.name = name, .ratio_of = "the naive shader"};
    if (view->precision == PRECISION_F64 && backend->doubles == DOUBLES_EMULATED) {
        bench_report(bench, &(BenchRow){.name = name, .note = "this device emulates doubles"});
        return true;
    }

    const PlanOptions options = {.precision = view->precision};
    Plan *plan = plan_new(scene, &options, NULL, error);
    Surface *surface =
        plan ? backend->ops->surface_new(backend, scene->width, scene->height, DETAIL_NONE, error)
             : NULL;
    const bool ok = surface && time_naive(backend, plan, surface, &naive, error) &&
                    bench_field(backend, scene, &options, &row, error);
    backend->ops->surface_free(backend, surface);
    plan_free(plan);
    if (ok) {
        row.ratio = row.rate / naive.rate;
        bench_report(bench, &naive);
        bench_report(bench, &row);
    }
    return ok;
}

static bool run(Bench *bench, Error *error)
{
    Backend *backend = bench_backend(bench, BACKEND_GPU);
    return !backend || bench_views(bench, backend, views, COUNT_OF(views), measure, error);
}

const Suite suite_gpu = {"gpu", "each gpu kernel beside a naive shader", 20, .run = run};

#include "cli/suite.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "cli/bench.h"
#include "render/backends.h"
#include "render/frame.h"

static void report_json(Json *json, const char *suite, const BenchRow *row)
{
    json_object(json, NULL);
    json_string(json, "suite", suite);
    json_string(json, "name", row->name);
    json_string(json, "device", row->device);
    json_number(json, "seconds", row->seconds > 0 ? row->seconds : NAN);
    json_number(json, "iterations_per_second", row->rate > 0 ? row->rate : NAN);
    json_number(json, "ratio", row->ratio_of ? row->ratio : NAN);
    json_string(json, "ratio_of", row->ratio_of);
    json_string(json, "note", row->note);
    json_end(json);
}

void bench_report(Bench *bench, const BenchRow *row)
{
    if (bench->call->json) {
        report_json(&bench->json, bench->suite, row);
        return;
    }
    if (row->device && strcmp(row->device, bench->device) != 0) {
        snprintf(bench->device, sizeof bench->device, "%s", row->device);
        printf("  on %s\n", row->device);
    }
    printf("    %-42s", row->name);
    if (row->seconds > 0)
        printf(" %9.1f ms", 1e3 * row->seconds);
    if (row->rate > 0)
        printf("%*s %8.3f G it/s", row->seconds > 0 ? 0 : 13, "", row->rate / 1e9);
    if (row->ratio_of)
        printf("  %.2f %s", row->ratio, row->ratio_of);
    printf("%s%s\n", row->note ? "  " : "", row->note ? row->note : "");
    fflush(stdout);
}

const Invocation *bench_call(const Bench *bench)
{
    return bench->call;
}

bool bench_is_quick(const Bench *bench)
{
    return call_value(bench->call, "quick") != NULL;
}

Backend *bench_backend(Bench *bench, BackendKind kind)
{
    Error error;
    BackendOptions options = bench->call->backend;
    options.kind = kind;
    if (!bench->backends[kind])
        bench->backends[kind] = backend_open(&options, &error);
    if (!bench->backends[kind])
        bench_report(bench, &(BenchRow){.name = backend_names[kind], .note = error.message});
    return bench->backends[kind];
}

bool bench_scene(Scene *scene, const char *const *settings, Error *error)
{
    for (; *settings; settings += 2)
        if (!scene_set(scene, settings[0], settings[1], error))
            return false;
    return true;
}

bool bench_views(Bench *bench, Backend *backend, const BenchView *views, int count,
                 BenchMeasure *measure, Error *error)
{
    const char *size = bench_is_quick(bench) ? "160x90" : "1920x1080";
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        Scene scene;
        scene_init(&scene);
        ok = bench_scene(&scene, views[i].settings, error) &&
             scene_set(&scene, "size", size, error) &&
             measure(bench, backend, &views[i], &scene, error);
        scene_free(&scene);
    }
    return ok;
}

/* One timed run. The first is of a corner alone, and so compiles what the others need. */
static bool time_field(Backend *backend, const Scene *scene, const PlanOptions *options, bool first,
                       BenchRow *row, Error *error)
{
    const BackendOps *ops = backend->ops;
    const FrameOptions planning = {*options, .field_only = true};
    double started = clock_seconds();
    Frame *frame = frame_new(backend, scene, &planning, NULL, error);
    if (!frame)
        return false;
    const Plan *plan = frame->plan;
    const double planned = clock_seconds() - started;
    Surface *surface = ops->surface_new(backend, scene->width, scene->height, plan->detail, error);
    const Placement whole = {surface, .step = 1};
    Field corner = {0};
    bool ok = surface && field_init(&corner, 1, 1, plan->detail, error) &&
              (!first || ops->iterate(backend, plan, region_part(plan_region(plan), 0, 0, 1, 1),
                                      whole, NULL, error));

    const uint64_t before = backend->iterations;
    started = clock_seconds();
    /* Reading a sample back waits for the device. */
    ok = ok && ops->iterate(backend, plan, plan_region(plan), whole, NULL, error) &&
         ops->read(backend, surface, &corner, error);
    const double seconds = planned + clock_seconds() - started;
    if (ok && (first || seconds < row->seconds)) {
        row->seconds = seconds;
        row->rate = (double)(backend->iterations - before) / seconds;
    }
    field_free(&corner);
    if (surface)
        ops->surface_free(backend, surface);
    frame_free(frame);
    return ok;
}

bool bench_field(Backend *backend, const Scene *scene, const PlanOptions *options, BenchRow *row,
                 Error *error)
{
    const PlanOptions defaults = {0};
    const double started = clock_seconds();
    row->device = backend->device;
    for (int run = 0; run < 5 && (run == 0 || clock_seconds() - started < 1); run++)
        if (!time_field(backend, scene, options ? options : &defaults, run == 0, row, error))
            return false;
    return true;
}

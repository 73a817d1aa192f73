/* What the general path costs beside the tuned kernel, and what it gains on the reference. */
#include <stdio.h>

#include "base/memory.h"
#include "cli/suite.h"

#define SEAHORSE                                                                                   \
    "center", "-0.743643887037151,0.131825904205330", "radius", "1e-9", "iterations", "5000"

typedef struct View {
    const char *name;
    const char *settings[16];
} View;

static const View squares[] = {
    {"seahorse", {SEAHORSE}},
    {"julia", {"fractal", "julia", "c", "-0.8+0.156i", "radius", "1", "iterations", "1000"}},
    {"home", {"center", "-0.5", "radius", "1.25", "iterations", "1000"}},
};

static const View others[] = {
    {"rational-final",
     {"fractal", "julia", "function", "(z^3+c)/(z^3-c)", "c", "0.45+0.2i", "method", "final",
      "bounds", "-2.7,3.5,-3.1,3.1", "iterations", "100"}},
    {"c sin(z)",
     {"fractal", "julia", "function", "c sin(z)", "c", "1+0.3i", "radius", "3", "iterations",
      "200"}},
    {"newton sin(z)", {"fractal", "newton", "function", "sin(z)", "iterations", "200"}},
};

static bool time_view(Backend *backend, const View *view, const char *size, bool general,
                      BenchRow *row, Error *error)
{
    Scene scene;
    scene_init(&scene);
    const bool ok = scene_set(&scene, "size", size, error) &&
                    bench_scene(&scene, view->settings, error) &&
                    bench_field(backend, &scene, &(PlanOptions){.general = general}, row, error);
    scene_free(&scene);
    return ok;
}

static bool beside_tuned(Bench *bench, Backend *backend, const View *view, Error *error)
{
    /* The long view is kept small, so that it too is timed several times. */
    const char *size = bench_is_quick(bench) ? "96x54" : view == squares ? "480x270" : "1280x720";
    char tuned_name[64], name[64];
    snprintf(tuned_name, sizeof tuned_name, "z^2+c %s, tuned", view->name);
    snprintf(name, sizeof name, "z^2+c %s, general", view->name);
    BenchRow tuned = {.name = tuned_name};
    BenchRow row = {.name = name, .ratio_of = "the tuned kernel's time"};
    row.note = backend->kind == BACKEND_GPU ? "target: at most 2" : "target: at most 3";
    if (!time_view(backend, view, size, false, &tuned, error) ||
        !time_view(backend, view, size, true, &row, error))
        return false;
    row.ratio = row.seconds / tuned.seconds;
    bench_report(bench, &tuned);
    bench_report(bench, &row);
    return true;
}

static bool beside_reference(Bench *bench, Backend *cpu, Backend *reference, const View *view,
                             Error *error)
{
    const char *size = bench_is_quick(bench) ? "64x64" : "400x400";
    BenchRow plain = {.name = view->name};
    BenchRow row = {.name = view->name, .ratio_of = "the reference's speed"};
    row.note = view == others ? "target: at least 10" : NULL;
    if (!time_view(reference, view, size, false, &plain, error) ||
        !time_view(cpu, view, size, false, &row, error))
        return false;
    row.ratio = plain.seconds / row.seconds;
    bench_report(bench, &plain);
    bench_report(bench, &row);
    return true;
}

static bool run(Bench *bench, Error *error)
{
    Backend *cpu = bench_backend(bench, BACKEND_CPU), *gpu = bench_backend(bench, BACKEND_GPU);
    Backend *reference = bench_backend(bench, BACKEND_REFERENCE);
    bool ok = true;
    for (int i = 0; ok && cpu && i < COUNT_OF(squares); i++)
        ok = beside_tuned(bench, cpu, &squares[i], error);
    for (int i = 0; ok && gpu && i < COUNT_OF(squares); i++)
        ok = beside_tuned(bench, gpu, &squares[i], error);
    for (int i = 0; ok && cpu && reference && i < COUNT_OF(others); i++)
        ok = beside_reference(bench, cpu, reference, &others[i], error);
    return ok;
}

const Suite suite_formula = {"formula", "any function, beside the tuned kernels and the reference",
                             40, .run = run};

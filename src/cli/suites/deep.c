/* The deep views of bench/, each timed with its reference orbit. */
#include <stdio.h>

#include "base/memory.h"
#include "cli/suite.h"

typedef struct View {
    const char *name, *text;
} View;

static const View views[] = {
#include "bench_scenes.inc"
};

/* With --quick, only views whose orbits take a moment. */
enum { QUICK_VIEWS = 2 };

/* One column of the report. Its times are divided by those of an earlier one. */
typedef struct Column {
    BackendKind backend;
    Precision precision;
    int against;
    const char *ratio_of;
    bool general;
} Column;

static const Column columns[] = {
    {BACKEND_CPU, PRECISION_DEEP, .against = 0},
    {BACKEND_CPU, PRECISION_DEEP, 0, "the tuned kernel's time", .general = true},
    {BACKEND_GPU, PRECISION_DEEP32, 0, .ratio_of = "of the cpu's time"},
    {BACKEND_GPU, PRECISION_FLOATS, 2, .ratio_of = "of deep32's time"},
    {BACKEND_GPU, PRECISION_DEEP, 0, .ratio_of = "of the cpu's time"},
};

/* `seconds` has the view's time in each column. */
static bool measure(Bench *bench, Backend *backend, int column, const View *view, double *seconds,
                    Error *error)
{
    const Column *own = &columns[column];
    char name[64];
    snprintf(name, sizeof name, "%s, %s", view->name,
             own->general ? "general" : precision_names[own->precision]);
    BenchRow row = {.name = name};
    const PlanOptions options = {.precision = own->precision, .general = own->general};
    Scene scene;
    scene_init(&scene);
    const bool ok = load_scene_text(&scene, view->text, view->name, error) &&
                    (!bench_is_quick(bench) || scene_set(&scene, "size", "32x18", error)) &&
                    bench_field(backend, &scene, &options, &row, error);
    scene_free(&scene);
    if (!ok)
        return false;
    if (seconds[own->against] > 0) {
        row.ratio = row.seconds / seconds[own->against];
        row.ratio_of = own->ratio_of;
    }
    seconds[column] = row.seconds;
    bench_report(bench, &row);
    return true;
}

static bool run(Bench *bench, Error *error)
{
    const int count = bench_is_quick(bench) ? QUICK_VIEWS : COUNT_OF(views);
    double seconds[COUNT_OF(views)][COUNT_OF(columns)] = {{0}};
    bool ok = true;
    for (int column = 0; ok && column < COUNT_OF(columns); column++) {
        Backend *backend = bench_backend(bench, columns[column].backend);
        if (backend && backend->doubles == DOUBLES_EMULATED &&
            columns[column].precision == PRECISION_DEEP)
            continue;
        for (int i = 0; ok && backend && i < count; i++)
            ok = measure(bench, backend, column, &views[i], seconds[i], error);
    }
    return ok;
}

const Suite suite_deep = {"deep", "deep zooms, with their reference orbits", 30, .run = run};

/* One part of `fatou bench`. cli/suites/NAME.c defines suite_NAME. */
#pragma once

#include "cli/command.h"

typedef struct Bench Bench;

typedef struct Suite {
    const char *name, *summary;
    int rank;
    bool on_request; /* runs only when named: it needs a display, or minutes */
    bool (*run)(Bench *bench, Error *error);
} Suite;

/* One line of the report. Members left 0 or NULL are not shown. */
typedef struct BenchRow {
    const char *name;
    const char *device;
    double seconds;
    double rate;          /* iterations really executed, a second */
    double ratio;         /* against another row of this run ... */
    const char *ratio_of; /* ... such as "of the ceiling" */
    const char *note;
} BenchRow;

void bench_report(Bench *bench, const BenchRow *row);

/* --threads, --simd and the like. */
const Invocation *bench_call(const Bench *bench);

/* With --quick, a suite takes small pictures: enough to show that it runs. */
bool bench_is_quick(const Bench *bench);

/* Opened once and owned by the bench. NULL, after a row that says why, where there is none. */
Backend *bench_backend(Bench *bench, BackendKind kind);

/* Sets option, value, ..., NULL on an initialized scene. */
bool bench_scene(Scene *scene, const char *const *settings, Error *error);

typedef struct BenchView {
    const char *name;
    Precision precision;
    const char *settings[12]; /* as for bench_scene */
} BenchView;

typedef bool BenchMeasure(Bench *bench, Backend *backend, const BenchView *view, const Scene *scene,
                          Error *error);

/* Measures the scene of each view at 1920x1080, or with --quick far smaller. */
bool bench_views(Bench *bench, Backend *backend, const BenchView *views, int count,
                 BenchMeasure *measure, Error *error);

/*
 * Plans a scene and iterates its field, several times if that is quick, and fills in the row's
 * device, rate and least time. The time includes planning, but not compiling shaders.
 */
bool bench_field(Backend *backend, const Scene *scene, const PlanOptions *options, BenchRow *row,
                 Error *error);

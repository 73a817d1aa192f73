#include <stdio.h>

#include "base/memory.h"
#include "cli/suite.h"
#include "explorer/replay.h"
#include "render/backends.h"

static const char *const ANIMATION[] = {"fractal", "julia",      "path", "cardioid", "duration",
                                        "8",       "iterations", "256",  NULL};

/* Deep in the valley between the cardioid and the largest bulb, where orbits linger. */
static const char *const SLOW_VIEW[] = {"center",     "-0.7492+0.032i", "radius", "5e-4",
                                        "iterations", "50000",          NULL};

/* In the same valley, where every view takes seconds. */
#define VALLEY "center", "-0.7499983970900775+0.0020018817149825i", "iterations", "100000"

static const struct {
    const char *name;
    double doublings;
    const char *settings[8];
} FLIGHTS[] = {{"1e-3 to 4e-6", 8, {VALLEY, "radius", "4e-6"}},
               {"1e-10 to 1e-14", 13.3, {VALLEY, "radius", "1e-14"}}};

static void report_time(Bench *bench, const Replay *replay, const char *script, const char *what,
                        double seconds, const char *note)
{
    char name[96];
    snprintf(name, sizeof name, "%s: %s", script, what);
    const bool compared = seconds != replay->bare && seconds != replay->finish;
    bench_report(bench, &(BenchRow){.name = name,
                                    .device = replay->device,
                                    .seconds = seconds,
                                    .ratio = compared ? seconds / replay->bare : 0,
                                    .ratio_of = compared ? "the bare frame" : NULL,
                                    .note = note});
}

static ExplorerOptions options_for(const Bench *bench, BackendKind kind)
{
    ExplorerOptions options = {bench_call(bench)->backend, bench_call(bench)->plan,
                               .exact_size = true};
    options.backend.kind = kind;
    return options;
}

static bool run_script(Bench *bench, BackendKind kind, const char *const *settings, Error *error)
{
    const bool quick = bench_is_quick(bench), plays = settings == ANIMATION;
    const ExplorerOptions options = options_for(bench, kind);
    Scene scene;
    scene_init(&scene);
    Replay replay;
    const bool ok = bench_scene(&scene, settings, error) &&
                    scene_set(&scene, "size", quick ? "128x72" : "1280x720", error) &&
                    replay_run(&scene, &options,
                               quick   ? 0.5
                               : plays ? 8
                                       : 6.4,
                               &replay, error);
    scene_free(&scene);
    if (!ok)
        return false;

    char script[32], size[32], held[96];
    snprintf(script, sizeof script, "%s %s", backend_names[kind], plays ? "cardioid" : "zoom");
    snprintf(size, sizeof size, "%dx%d", replay.width, replay.height);
    snprintf(held, sizeof held, "%.0f%% at full resolution; median 1/%d", 100 * replay.full,
             replay.step);
    /* An animation shows a frame for each picture; a zoom moves the last picture in between. */
    const Percentiles frames = plays ? replay.pictures : replay.frames;
    report_time(bench, &replay, script, "bare frame", replay.bare, size);
    report_time(bench, &replay, script, "median frame", frames.median, held);
    report_time(bench, &replay, script, "90th percentile", frames.p90, NULL);
    report_time(bench, &replay, script, "99th percentile", frames.p99, NULL);
    if (!plays) {
        report_time(bench, &replay, script, "between pictures", replay.pictures.median, NULL);
        report_time(bench, &replay, script, "finished at rest", replay.finish, NULL);
    }
    return true;
}

static void report_leg(Bench *bench, const Flight *flight, const char *script, const char *way,
                       const Leg *leg)
{
    char name[96], note[160];
    snprintf(name, sizeof name, "flight %s, %s: 99th percentile", script, way);
    snprintf(note, sizeof note,
             "T %.2f s; within 2 pixels of a sample: %.0f%% in the median frame, %.0f%% in the "
             "worst tenth; "
             "at most %.1f%% uncovered",
             flight->render, 100 * leg->sharp, 100 * leg->worst, 100 * leg->bare);
    bench_report(bench, &(BenchRow){.name = name,
                                    .device = flight->device,
                                    .seconds = leg->frames.p99,
                                    .ratio = leg->frames.p99 / flight->bare,
                                    .ratio_of = "the bare frame",
                                    .note = note});
}

static bool run_flight(Bench *bench, int index, Error *error)
{
    const bool quick = bench_is_quick(bench);
    const ExplorerOptions options = options_for(bench, BACKEND_CPU);
    Scene scene;
    scene_init(&scene);
    Flight flight;
    const bool ok =
        bench_scene(&scene, FLIGHTS[index].settings, error) &&
        scene_set(&scene, "size", quick ? "96x64" : "1280x720", error) &&
        replay_flight(&scene, &options, quick ? 2 : FLIGHTS[index].doublings, &flight, error);
    scene_free(&scene);
    if (ok) {
        report_leg(bench, &flight, FLIGHTS[index].name, "in", &flight.in);
        report_leg(bench, &flight, FLIGHTS[index].name, "out", &flight.out);
    }
    return ok;
}

static bool run(Bench *bench, Error *error)
{
    for (int k = 0; k < COUNT_OF(FLIGHTS); k++)
        if (!run_flight(bench, k, error))
            return false;
    if (!run_script(bench, BACKEND_CPU, ANIMATION, error) ||
        !run_script(bench, BACKEND_CPU, SLOW_VIEW, error))
        return false;
    if (run_script(bench, BACKEND_GPU, ANIMATION, error))
        return run_script(bench, BACKEND_GPU, SLOW_VIEW, error);
    bench_report(bench, &(BenchRow){.name = "gpu", .note = error->message});
    return true;
}

const Suite suite_explorer = {
    .name = "explorer",
    .summary = "Sharpness and frame times of flights, zooms and an animation; needs a display",
    .rank = 0, /* before any suite makes an EGL context current, which would shut out GLX */
    .on_request = true,
    .run = run,
};

#include <stdio.h>

#include "base/clock.h"
#include "cli/suite.h"
#include "explorer/dive.h"

enum { SEEDS = 3, MEMORY = 1 << 20 };

static bool run(Bench *bench, Error *error)
{
    Backend *backend = bench_backend(bench, BACKEND_CPU);
    Scene scene;
    scene_init(&scene);
    bool ok = scene_set(&scene, "size", "96x54", error);
    for (uint32_t seed = 1; backend && ok && seed <= SEEDS; seed++) {
        const DiveOptions options = {seed, bench_is_quick(bench) ? 20 : 1000, MEMORY};
        const double start = clock_seconds();
        Dive dive;
        ok = dive_run(backend, &scene, &options, &dive, error);
        char name[32], note[160];
        snprintf(name, sizeof name, "seed %u", seed);
        snprintf(note, sizeof note,
                 "%.0f doublings, to a limit of %d; every view at least %.1f%% edges and at most "
                 "%.0f%% inside; "
                 "%.0f%% of the memory allowed",
                 dive.depth, dive.iterations, 100 * dive.least_edges, 100 * dive.most_inside,
                 100.0 * (double)dive.most_memory / MEMORY);
        if (ok)
            bench_report(bench,
                         &(BenchRow){name, backend->device, clock_seconds() - start, .note = note});
    }
    scene_free(&scene);
    return ok;
}

const Suite suite_autopilot = {
    .name = "autopilot",
    .summary = "Dives of a thousand doublings without a window, and how blank their views get",
    .rank = 90,
    .on_request = true,
    .run = run,
};

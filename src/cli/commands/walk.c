#include <stdio.h>

#include "cli/command.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "points/walk.h"

enum { DEFAULT_WALKS = 1000, MOST = 2100000000 };

static void print_table(const WalkReport *report, int64_t walks)
{
    printf("%10s %14s %14s %14s\n", "steps", "farthest", "rms distance", "sqrt(steps)");
    for (const WalkRow *row = report->rows; row < report->rows + report->row_count; row++)
        printf("%10lld %14.3f %14.3f %14.3f\n", (long long)row->steps, row->farthest, row->rms,
               sqrt((double)row->steps));
    printf("\nOver %lld walk%s, from %lld steps on: farthest = %.3f * steps^%.3f\n",
           (long long)walks, walks == 1 ? "" : "s", (long long)report->fitted_from, report->factor,
           report->exponent);
}

static void print_json(const WalkReport *report, int64_t walks, int64_t seed)
{
    Json json = {0};
    json_object(&json, NULL);
    json_integer(&json, "walks", walks);
    json_integer(&json, "seed", seed);
    json_number(&json, "exponent", report->exponent);
    json_number(&json, "factor", report->factor);
    json_integer(&json, "fitted_from", report->fitted_from);
    json_array(&json, "rows");
    for (const WalkRow *row = report->rows; row < report->rows + report->row_count; row++) {
        json_object(&json, NULL);
        json_integer(&json, "steps", row->steps);
        json_number(&json, "farthest", row->farthest);
        json_number(&json, "rms", row->rms);
        json_end(&json);
    }
    json_end(&json);
    json_end(&json);
}

static bool run(Invocation *call, Error *error)
{
    int64_t walks = DEFAULT_WALKS, steps = WALK_DEFAULT_STEPS, seed = 1, threads = 0;
    if (!call_count(call, "walks", 1, MOST, &walks, error) ||
        !call_count(call, "steps", 2, MOST, &steps, error) ||
        !call_count(call, "seed", 0, UINT32_MAX, &seed, error) ||
        !call_count(call, "threads", 1, POOL_MAX_THREADS, &threads, error))
        return false;

    Control control = {0};
    WalkReport report;
    Pool *pool = pool_new((int)threads);
    Progress *progress = progress_start(&control, call->quiet);
    const bool ok = walk_measure(&report, (uint32_t)seed, walks, steps, pool, &control, error);
    progress_stop(progress);
    pool_free(pool);
    if (ok && call->json)
        print_json(&report, walks, seed);
    else if (ok)
        print_table(&report, walks);
    return ok;
}

static const OptionInfo options[] = {
    {.name = "walks", .value = "N", .help = "How many walks, 1 to 2.1e9 (default 1000)."},
    {.name = "steps", .value = "N", .help = "Steps in each walk, 2 to 2.1e9 (default 10000)."},
    {.name = "seed", .value = "N", .help = "The random seed, 0 to 4294967295 (default 1)."},
    {.name = "threads", .value = "N", .help = "Threads, 1 to 1024 (default: every processor)."},
    {0},
};

const Command command_walk = {
    .name = "walk",
    .arguments = "[--walks N] [--steps N]",
    .summary = "Measure how far random walks stray",
    .description =
        "Takes many walks of unit steps in random directions, prints the mean farthest "
        "distance from the start against the number of steps, and fits a power law to "
        "it. `fatou render walk -o FILE` and `fatou explore walk` show the first of these walks.",
    .examples =
        (const char *const[]){"fatou walk", "fatou walk --walks 200 --steps 1e6 --json", NULL},
    .rank = 55,
    .options = options,
    .run = run,
};

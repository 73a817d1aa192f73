#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/orbit/analysis.h"
#include "io/picture.h"

enum {
    DEFAULT_LIMIT = 1000000,
    TABLE_STEPS = 40,
    DATA_STEPS = 1000, /* in CSV, JSON and plots */
    MAX_STEPS = 10000000,
};

/* `steps` is how many to list, or -1 for those that decide the fate, up to DATA_STEPS. */
static void follow(Study *study, int64_t limit, int64_t steps)
{
    const Complex start = study->map.start;
    const Orbit *orbit = &study->orbit;
    study->orbit = orbit_follow(&study->map, start, limit);

    Orbit listed = *orbit;
    if (steps >= 0 && orbit->fate != FATE_ESCAPES)
        listed.steps = steps;
    const int capacity = (int)(steps >= 0 ? steps : DATA_STEPS) + 1;
    study->points = allocate((size_t)capacity, sizeof(Complex));
    study->point_count = orbit_points(&study->map, start, &listed, study->points, capacity);
    if (orbit->fate != FATE_CYCLE)
        return;

    /* An orbit that has landed stays, though rounding would throw it off a repelling cycle. */
    const int period = orbit->cycle.period;
    for (int64_t n = orbit->steps + 1; orbit->lands && n < study->point_count; n++)
        study->points[n] = study->points[n - period];
    study->cycle_points = allocate((size_t)period, sizeof(Complex));
    orbit_points(&study->map, orbit->cycle.point, &(Orbit){.steps = period}, study->cycle_points,
                 period);
}

static bool investigate(Study *study, const Invocation *call, Error *error)
{
    const Scene *scene = study->scene;
    const int64_t limit = scene->iterations > 0 ? scene->iterations : DEFAULT_LIMIT;
    int64_t period = 0, steps = -1;
    if (!call_count(call, "period", 1, PERIODIC_MAX_PERIOD, &period, error) ||
        !call_count(call, "steps", 0, MAX_STEPS, &steps, error))
        return false;
    if (period > 0 && (steps >= 0 || call_value(call, "start")))
        return fail_input(error, "--period lists periodic points, not an orbit: leave out --%s",
                          steps >= 0 ? "steps" : "start");

    study->connectivity = julia_connectivity(&study->map, limit);
    if (period > 0)
        return periodic_find(&study->periodic, &study->map, (int)period,
                             decimal_complex_to_complex(&scene->center),
                             2 * decimal_to_double(&scene->radius), error);
    follow(study, limit, steps);
    return true;
}

static bool check_usage(const Invocation *call, Error *error)
{
    const bool csv = call_value(call, "csv");
    if (csv && call->json)
        return fail_input(error, "--csv and --json both go to standard output: give one");
    if (call->output && !is_picture_path(call->output))
        return fail_input(error,
                          "'%s': a plot is a .png or a .ppm; for numbers, use --csv or --json",
                          excerpt(call->output).text);
    if (call->output && strcmp(call->output, "-") == 0 && (csv || call->json))
        return fail_input(error, "the plot and the report cannot both go to standard output");
    return true;
}

static bool run(Invocation *call, Error *error)
{
    Study study = {.scene = &call->scene};
    if (!check_usage(call, error) || !map_init(&study.map, &call->scene, error))
        return false;
    const bool ok =
        investigate(&study, call, error) && (!call->output || study_plot(&study, call, error));
    if (ok && call->json)
        study_print_json(&study);
    else if (ok && call_value(call, "csv"))
        study_print_csv(&study);
    else if (ok && !(call->output && strcmp(call->output, "-") == 0))
        study_print_table(&study, call_value(call, "steps") ? MAX_STEPS : TABLE_STEPS);
    free(study.points);
    free(study.cycle_points);
    periodic_free(&study.periodic);
    map_free(&study.map);
    return ok;
}

static const OptionInfo options[] = {
    {.name = "period",
     .value = "P",
     .help = "List the points of this period, 1 to 64, in place of an orbit."},
    {.name = "steps",
     .value = "N",
     .help = "List the orbit up to this step, 0 to 1e7 (default: until its fate is known, and at "
             "most 40 in a table, 1000 otherwise)."},
    {.name = "csv", .help = "Print comma-separated values."},
    {0},
};

const Command command_orbit = {
    .name = "orbit",
    .arguments = "[SCENE] --c Z [--start Z | --period P] [-o FILE]",
    .summary = "Follow one point's orbit, or list the periodic points",
    .description =
        "Prints the orbit of --start (default 0) and its fate: the step at which it escapes or "
        "arrives at a root, or the cycle that it falls into, with period, multiplier and class. "
        "For z^d+c it also says whether the Julia set is connected. The orbit is followed for up "
        "to --iterations steps (default 1e6).\n\n"
        "-o plots it: over the Julia set if --start or --period is given, and otherwise over the "
        "Mandelbrot set.",
    .examples = (const char *const[]){"fatou orbit --c -1", "fatou orbit --c 0 --start 2 --csv",
                                      "fatou orbit --c -0.12+0.74i --start 0.3i -o orbit.png",
                                      "fatou orbit --c 0 --period 3",
                                      "fatou orbit --fractal newton --function 'z^3-2z+2'", NULL},
    .rank = 50,
    .takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING | TAKES_OUTPUT,
    .options = options,
    .run = run,
};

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
static void follow(Analysis *analysis, int64_t limit, int64_t steps)
{
    const Complex start = map_begin(&analysis->map, analysis->map.start);
    const Orbit *orbit = &analysis->orbit;
    analysis->orbit = orbit_follow(&analysis->map, start, limit);

    Orbit listed = *orbit;
    if (steps >= 0 && orbit->fate != FATE_ESCAPES)
        listed.steps = steps;
    const int capacity = (int)(steps >= 0 ? steps : DATA_STEPS) + 1;
    analysis->points = allocate((size_t)capacity, sizeof(Complex));
    analysis->point_count =
        orbit_points(&analysis->map, start, &listed, analysis->points, capacity);
    if (orbit->fate != FATE_CYCLE)
        return;

    /* An orbit that has landed stays, though rounding would throw it off a repelling cycle. */
    const int period = orbit->cycle.period;
    for (int64_t n = orbit->steps + 1; orbit->lands && n < analysis->point_count; n++)
        analysis->points[n] = analysis->points[n - period];
    analysis->cycle_points = allocate((size_t)period, sizeof(Complex));
    orbit_points(&analysis->map, orbit->cycle.point, &(Orbit){.steps = period},
                 analysis->cycle_points, period);
}

static bool investigate(Analysis *analysis, const Invocation *call, Error *error)
{
    const Scene *scene = analysis->scene;
    const int64_t limit = scene->iterations > 0 ? scene->iterations : DEFAULT_LIMIT;
    int64_t period = 0, steps = -1;
    if (!call_count(call, "period", 1, PERIODIC_MAX_PERIOD, &period, error) ||
        !call_count(call, "steps", 0, MAX_STEPS, &steps, error))
        return false;
    if (period > 0 && (steps >= 0 || call_value(call, "start")))
        return fail_input(error, "--period lists periodic points, not an orbit: leave out --%s",
                          steps >= 0 ? "steps" : "start");
    if (period > 0 && analysis->map.function->variables > 0)
        return fail_input(
            error, "--period needs one map of z, without prev, turns, or variables that last");
    if (scene->start_formula && scene->fractal != FRACTAL_MANDELBROT)
        return fail_input(error, "start: an expression is for the parameter plane; give a number");

    analysis->connectivity = julia_connectivity(&analysis->map, limit);
    if (period > 0)
        return periodic_find(&analysis->periodic, &analysis->map, (int)period,
                             decimal_complex_to_complex(&scene->center),
                             2 * decimal_to_double(&scene->radius), error);
    follow(analysis, limit, steps);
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
    Analysis analysis = {.scene = &call->scene};
    if (!check_usage(call, error) || !map_init(&analysis.map, &call->scene, error))
        return false;
    const bool ok = investigate(&analysis, call, error) &&
                    (!call->output || analysis_plot(&analysis, call, error));
    if (ok && call->json)
        analysis_print_json(&analysis);
    else if (ok && call_value(call, "csv"))
        analysis_print_csv(&analysis);
    else if (ok && !(call->output && strcmp(call->output, "-") == 0))
        analysis_print_table(&analysis, call_value(call, "steps") ? MAX_STEPS : TABLE_STEPS);
    free(analysis.points);
    free(analysis.cycle_points);
    periodic_free(&analysis.periodic);
    map_free(&analysis.map);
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
        "Prints the orbit of --start (by default a critical point, or 0) and its fate: the step at "
        "which it escapes or "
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

#include <stdio.h>

#include "cli/json.h"
#include "cli/orbit/analysis.h"

enum { TABLE_DIGITS = 12 };

static void print_complex(const char *before, Complex z, const char *after)
{
    Buffer text = {0};
    complex_describe(z, TABLE_DIGITS, &text);
    printf("%s%s%s", before, text.text, after);
    buffer_free(&text);
}

static void print_orbit(const Analysis *analysis, int last_step)
{
    const Orbit *orbit = &analysis->orbit;
    printf("%6s %20s %20s %20s\n", "n", "re", "im", "modulus");
    const int rows = analysis->point_count <= last_step ? analysis->point_count : last_step + 1;
    for (int n = 0; n < rows; n++) {
        const Complex z = analysis->points[n];
        printf("%6d %20.*g %20.*g %20.*g\n", n, TABLE_DIGITS, z.re + 0.0, TABLE_DIGITS, z.im + 0.0,
               TABLE_DIGITS, complex_abs(z));
    }
    if (rows <= orbit->steps)
        printf("%6s (--steps lists more)\n", "...");

    Buffer fate = {0};
    orbit_describe(orbit, &fate);
    if (orbit->fate == FATE_ESCAPES)
        buffer_printf(&fate, " (bailout %g)", map_bailout(&analysis->map));
    printf("\nThe orbit %s.\n", fate.text);
    buffer_free(&fate);
    if (orbit->fate == FATE_CYCLE) {
        printf("The multiplier's modulus is %.*g. The cycle:\n", TABLE_DIGITS,
               complex_abs(orbit->cycle.multiplier));
        const int shown = orbit->cycle.period < 64 ? orbit->cycle.period : 64;
        for (int k = 0; k < shown; k++)
            print_complex("    ", analysis->cycle_points[k], "\n");
        if (shown < orbit->cycle.period)
            printf("    ... (--json lists all)\n");
    }
    if (orbit->blurred)
        printf("From step %lld, rounding errors may have grown as large as the points.\n",
               (long long)orbit->blurred);
}

static void print_periodic(const Periodic *found)
{
    const int points = found->count * found->period;
    for (int k = 0; k < found->count; k++) {
        const Cycle *cycle = &found->cycles[k];
        printf("Cycle %d: %s", k + 1, cycle_class_names[cycle->kind]);
        print_complex(", multiplier ", cycle->multiplier, "");
        printf(", of modulus %.*g\n", TABLE_DIGITS, complex_abs(cycle->multiplier));
        for (int j = 0; j < found->period; j++)
            print_complex("    ", found->points[k * found->period + j], "\n");
    }
    printf("%s%d point%s of period %d, in %d cycle%s", points ? "\n" : "", points,
           points == 1 ? "" : "s", found->period, found->count, found->count == 1 ? "" : "s");
    if (found->expected == 0)
        printf(", found by a search around the view: there may be more.\n");
    else if (points < found->expected)
        printf(": of the usual %d, the others have merged in a neutral cycle.\n", found->expected);
    else
        printf(": these are all.\n");
}

void analysis_print_table(const Analysis *analysis, int last_step)
{
    printf("%s%s", analysis->map.newton ? "Newton's method on " : "",
           scene_function(analysis->scene));
    if (expr_uses(analysis->map.function) & USES_C)
        print_complex(" with c = ", analysis->map.c, "");
    printf("\n\n");
    if (analysis->periodic.period > 0)
        print_periodic(&analysis->periodic);
    else
        print_orbit(analysis, last_step);
    if (analysis->map.degree > 0)
        printf(analysis->connectivity == JULIA_UNDECIDED
                   ? "Whether the Julia set is connected is %s.\n"
                   : "The Julia set is %s.\n",
               connectivity_names[analysis->connectivity]);
}

void analysis_print_csv(const Analysis *analysis)
{
    const Periodic *found = &analysis->periodic;
    if (found->period == 0) {
        printf("n,re,im,modulus\n");
        for (int n = 0; n < analysis->point_count; n++)
            printf("%d,%.17g,%.17g,%.17g\n", n, analysis->points[n].re + 0.0,
                   analysis->points[n].im + 0.0, complex_abs(analysis->points[n]));
        return;
    }
    printf("cycle,period,re,im,multiplier_re,multiplier_im,class\n");
    for (int k = 0; k < found->count * found->period; k++) {
        const Cycle *cycle = &found->cycles[k / found->period];
        printf("%d,%d,%.17g,%.17g,%.17g,%.17g,%s\n", k / found->period + 1, found->period,
               found->points[k].re + 0.0, found->points[k].im + 0.0, cycle->multiplier.re + 0.0,
               cycle->multiplier.im + 0.0, cycle_class_names[cycle->kind]);
    }
}

static void json_complex(Json *json, const char *key, Complex z)
{
    json_array(json, key);
    json_number(json, NULL, z.re + 0.0);
    json_number(json, NULL, z.im + 0.0);
    json_end(json);
}

static void json_points(Json *json, const char *key, const Complex *points, int count)
{
    json_array(json, key);
    for (int k = 0; k < count; k++)
        json_complex(json, NULL, points[k]);
    json_end(json);
}

static void json_cycle(Json *json, const char *key, const Cycle *cycle, const Complex *points)
{
    json_object(json, key);
    json_integer(json, "period", cycle->period);
    json_complex(json, "multiplier", cycle->multiplier);
    json_number(json, "modulus", complex_abs(cycle->multiplier));
    json_string(json, "class", cycle_class_names[cycle->kind]);
    json_points(json, "points", points, cycle->period);
    json_end(json);
}

static void json_orbit(Json *json, const Analysis *analysis)
{
    const Orbit *orbit = &analysis->orbit;
    json_string(json, "fate", fate_names[orbit->fate]);
    json_integer(json, "step", orbit->steps);
    if (orbit->fate == FATE_ESCAPES)
        json_number(json, "bailout", map_bailout(&analysis->map));
    if (orbit->fate == FATE_ROOT)
        json_complex(json, "root", orbit->last);
    if (orbit->fate == FATE_CYCLE) {
        json_bool(json, "lands", orbit->lands);
        json_cycle(json, "cycle", &orbit->cycle, analysis->cycle_points);
    }
    if (orbit->blurred)
        json_integer(json, "uncertain_from", orbit->blurred);
    json_points(json, "orbit", analysis->points, analysis->point_count);
}

void analysis_print_json(const Analysis *analysis)
{
    const Periodic *found = &analysis->periodic;
    Json json = {0};
    json_object(&json, NULL);
    json_string(&json, "function", scene_function(analysis->scene));
    json_complex(&json, "c", analysis->map.c);
    if (analysis->map.degree > 0)
        json_string(&json, "julia_set", connectivity_names[analysis->connectivity]);
    if (found->period > 0) {
        json_integer(&json, "period", found->period);
        json_bool(&json, "complete", found->expected > 0);
        json_array(&json, "cycles");
        for (int k = 0; k < found->count; k++)
            json_cycle(&json, NULL, &found->cycles[k], found->points + k * found->period);
        json_end(&json);
    } else {
        json_orbit(&json, analysis);
    }
    json_end(&json);
}

/*
 * Along a zoom, no view should cost much more than its neighbor for the same counts. Views are
 * timed at wide steps, and then ever closer around each change of number type or jump in cost.
 */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/memory.h"
#include "cli/suite.h"
#include "render/render.h"

#define CLOSE 0.01  /* decades between neighbors */
#define SUSPECT 2.0 /* a ratio that is looked into */

enum { RUNS = 3, SHALLOW_DECADES = 20, DEEP_STRIDE = 20 };

typedef struct Zoom {
    const char *name;
    int decades;
    const char *settings[12];
} Zoom;

/* Each center is on the boundary to the zoom's full depth, most of them on a cycle that repels. */
static const Zoom zooms[] = {
    {"seahorse",
     30,
     {"center", "-0.743643887037158704752191506114774+0.131825904205311970493132056385139i",
      "iterations", "100000"}},
    {"Misiurewicz i", 400, {"center", "i", "iterations", "5000"}},
    {"Feigenbaum",
     16,
     {"center", "-1.4011551890920506005", "iterations", "20000", "size", "320x180"}},
    {"Julia",
     400,
     {"fractal", "julia", "c", "-0.8045+0.1648i", "center", "-0.53+0.08i", "iterations", "20000"}},
    {"Newton, cycle",
     400,
     {"fractal", "newton", "function", "z^3-5z", "center", "1", "iterations", "1000"}},
    {"Newton, pole", 400, {"fractal", "newton", "center", "0", "iterations", "10000"}},
};

typedef struct View {
    double depth; /* the radius is 10^-depth */
    Precision precision;
    int grade;
    double seconds; /* of processor time, planning included; 0 if it is not yet timed */
    double work;    /* the sum of its counts */
} View;

typedef struct Sweep {
    Bench *bench;
    Backend *cpu;
    const Zoom *zoom;
    Scene scene;
    double worst, worst_depth;
    Error *error;
} Sweep;

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

typedef struct Radius {
    char text[40];
} Radius;

/* Put together from whole numbers, since a double could not hold it. */
static Radius radius_at(double depth)
{
    Radius radius;
    const long digits = lround(1000 * pow(10, ceil(depth) - depth));
    snprintf(radius.text, sizeof radius.text, "%ld.%03lde%d", digits / 1000, digits % 1000,
             -(int)ceil(depth));
    return radius;
}

static Frame *plan_view(Sweep *sweep, View *view)
{
    const FrameOptions options = {.field_only = true};
    Frame *frame = scene_set(&sweep->scene, "radius", radius_at(view->depth).text, sweep->error)
                       ? frame_new(sweep->cpu, &sweep->scene, &options, NULL, sweep->error)
                       : NULL;
    if (frame) {
        view->precision = frame->plan->precision;
        view->grade = frame->plan->grade;
    }
    return frame;
}

/* Inside is inside, whether or not a kernel proves it early. */
static double sum_of_counts(const Field *field, int64_t limit)
{
    double sum = 0;
    for (int at = 0; at < field->width * field->height; at++) {
        const int32_t count = field->count[at];
        sum += count < 0 ? (double)limit : fmax(count, 1);
    }
    return sum;
}

static bool time_view(Sweep *sweep, View *view)
{
    if (view->seconds > 0)
        return true;
    view->seconds = INFINITY;
    bool ok = true;
    for (int run = 0; ok && run < RUNS && (run == 0 || run * view->seconds < 0.2); run++) {
        const double started = processor_seconds();
        Frame *frame = plan_view(sweep, view);
        const Scene *scene = &sweep->scene;
        Field field = {0};
        ok = frame &&
             field_init(&field, scene->width, scene->height, frame->plan->detail, sweep->error) &&
             render_field(sweep->cpu, frame->plan, plan_region(frame->plan), &field, NULL,
                          sweep->error);
        view->seconds = fmin(view->seconds, fmax(processor_seconds() - started, 1e-6));
        view->work = ok ? sum_of_counts(&field, scene->iterations) : 0;
        field_free(&field);
        frame_free(frame);
    }
    return ok;
}

/* What the dearer view costs over the other, beyond what higher counts explain. */
static double cost_ratio(const View *a, const View *b)
{
    const View *dear = a->seconds > b->seconds ? a : b, *cheap = dear == a ? b : a;
    return fmax(dear->seconds / cheap->seconds / fmax(dear->work / cheap->work, 1), 1);
}

static void report_pair(const Sweep *sweep, const View *above, const View *below)
{
    char name[80], note[80];
    snprintf(name, sizeof name, "%s at %s", sweep->zoom->name, radius_at(below->depth).text);
    snprintf(note, sizeof note, "%s after %.1f ms in %s", precision_names[below->precision],
             1e3 * above->seconds, precision_names[above->precision]);
    bench_report(sweep->bench,
                 &(BenchRow){name, sweep->cpu->device, below->seconds,
                             .ratio = cost_ratio(above, below), .ratio_of = "apart", .note = note});
}

/* A slope flattens as it is halved, and a cliff does not. A change of type is found untimed. */
static bool examine(Sweep *sweep, View *above, View *below)
{
    const bool changes = above->precision != below->precision || above->grade != below->grade;
    const bool close = below->depth - above->depth <= CLOSE;
    if (close || !changes) {
        if (!time_view(sweep, above) || !time_view(sweep, below))
            return false;
        const double ratio = cost_ratio(above, below);
        if (close && (changes || ratio > SUSPECT))
            report_pair(sweep, above, below);
        if (close || ratio <= SUSPECT) {
            sweep->worst_depth = ratio > sweep->worst ? below->depth : sweep->worst_depth;
            sweep->worst = fmax(sweep->worst, ratio);
            return true;
        }
    }
    View middle = {.depth = (above->depth + below->depth) / 2};
    Frame *frame = plan_view(sweep, &middle);
    const bool planned = frame != NULL;
    frame_free(frame);
    return planned && examine(sweep, above, &middle) && examine(sweep, &middle, below);
}

static bool descend(Sweep *sweep)
{
    const bool quick = bench_is_quick(sweep->bench);
    const Zoom *zoom = sweep->zoom;
    View above = {0};
    if (!scene_set(&sweep->scene, "size", "640x360", sweep->error) ||
        !bench_scene(&sweep->scene, zoom->settings, sweep->error) ||
        (quick && !scene_set(&sweep->scene, "size", "16x9", sweep->error)) ||
        !time_view(sweep, &above))
        return false;
    while (above.depth < zoom->decades) {
        const double stride = (above.depth < SHALLOW_DECADES ? 1 : DEEP_STRIDE) * (quick ? 10 : 1);
        View below = {.depth = fmin(above.depth + stride, zoom->decades)};
        if (!time_view(sweep, &below) || !examine(sweep, &above, &below))
            return false;
        above = below;
    }
    char name[80], note[80];
    snprintf(name, sizeof name, "%s, worst to 1e-%d", zoom->name, zoom->decades);
    snprintf(note, sizeof note, "at %s; the target is 3", radius_at(sweep->worst_depth).text);
    bench_report(sweep->bench, &(BenchRow){name, sweep->cpu->device, .ratio = sweep->worst,
                                           .ratio_of = "apart", .note = note});
    return true;
}

static bool run(Bench *bench, Error *error)
{
    Backend *cpu = bench_backend(bench, BACKEND_CPU);
    bool ok = true;
    for (int k = 0; ok && cpu && k < COUNT_OF(zooms); k++) {
        Sweep sweep = {bench, cpu, &zooms[k], .error = error};
        scene_init(&sweep.scene);
        ok = descend(&sweep);
        scene_free(&sweep.scene);
    }
    return ok;
}

const Suite suite_cliffs = {
    .name = "cliffs",
    .summary = "Processor time of neighboring views, along zooms from radius 1 to 1e-400",
    .rank = 35,
    .on_request = true,
    .run = run,
};

#include <stdlib.h>

#include "cli/orbit/analysis.h"
#include "cli/progress.h"
#include "color/lines.h"
#include "io/picture.h"
#include "points/marks.h"
#include "render/backends.h"
#include "render/render.h"

enum { WHITE = 0xFFFFFF, SHADOW = 0x05070F, GREEN = 0x5FE3A1, GOLD = 0xFFC53D, CORAL = 0xFF7A6B };

/* By CycleClass. */
static const uint32_t class_colors[] = {GOLD, GOLD, WHITE, CORAL};

/* Quiet enough for the orbit to stand out. */
static const char *const BACKDROP = "#0a1024 #16294f #27548a #4f8fb8 #27548a #16294f";

typedef struct Plot {
    const Image *image;
    const Grid *grid;
    double unit; /* pixels that sizes are given in: 1 in a picture 1000 high */
} Plot;

/* Widens the home view until it holds the points that are anywhere near the set. */
static void widen_view(Scene *scene, const Complex *points, int count)
{
    const Complex center = decimal_complex_to_complex(&scene->center);
    const double home = decimal_to_double(&scene->radius);
    double radius = home;
    for (int k = 0; k < count; k++) {
        const Complex gap = complex_sub(points[k], center);
        const double needed =
            1.08 * fmax(fabs(gap.im), fabs(gap.re) * scene->height / scene->width);
        radius = k == 0 || needed < 2 * home ? fmax(radius, needed) : radius;
    }
    decimal_from_double(&scene->radius, fmin(radius, 1e50));
}

/* The orbit of 0 is drawn over the Mandelbrot set, and any other over its Julia set. */
static bool choose_scene(Scene *scene, const Analysis *analysis, const Invocation *call,
                         Error *error)
{
    const bool chosen = scene_given(scene, "fractal") || call->word_count > 0;
    const bool dynamic = (scene_given(scene, "start") && !scene->start_formula) ||
                         analysis->periodic.period > 0 ||
                         !(expr_uses(analysis->map.function) & USES_C);
    if (!chosen && dynamic && !scene_set(scene, "fractal", "julia", error))
        return false;
    /* The orbit's start is no part of a picture of the dynamic plane. */
    if (scene->fractal != FRACTAL_MANDELBROT && !scene_set(scene, "start", "0", error))
        return false;
    if (!scene_given(scene, "samples"))
        scene->samples = 4;
    if (!scene->palette && !analysis->map.newton && !scene_set(scene, "palette", BACKDROP, error))
        return false;
    if (call_value(call, "iterations"))
        scene->iterations = 0; /* it was the orbit's limit */
    if (!scene_given(scene, "radius")) {
        widen_view(scene, analysis->points, analysis->point_count);
        widen_view(scene, analysis->periodic.points,
                   analysis->periodic.count * analysis->periodic.period);
    }
    return true;
}

static void stroke(const Plot *plot, Complex from, Complex to, Pen pen)
{
    pen.radius = fmax(pen.radius * plot->unit, 0.5);
    line_draw(plot->image, pen, picture_position(plot->grid, from),
              picture_position(plot->grid, to));
}

static void dot(const Plot *plot, Complex at, uint32_t color, double radius)
{
    stroke(plot, at, at, (Pen){SHADOW, 0.85, radius + 1.5});
    stroke(plot, at, at, (Pen){color, 1, radius});
}

static void draw_cycle(const Plot *plot, const Cycle *cycle, const Complex *points, bool joined)
{
    const uint32_t color = class_colors[cycle->kind];
    for (int k = 0; joined && k < cycle->period; k++)
        stroke(plot, points[k], points[(k + 1) % cycle->period], (Pen){color, 0.8, 1.1});
    for (int k = 0; k < cycle->period; k++)
        dot(plot, points[k], color, joined && cycle->period <= 32 ? 6.5 : 3.5);
}

static void draw_analysis(const Plot *plot, const Analysis *analysis)
{
    const Periodic *found = &analysis->periodic;
    for (int k = found->count - 1; k >= 0; k--)
        draw_cycle(plot, &found->cycles[k], found->points + k * found->period,
                   found->count <= 3 || found->cycles[k].kind != CYCLE_REPELLING);
    if (found->period > 0)
        return;

    /* Later steps are fainter and smaller, which shows the direction and keeps a spiral legible. */
    const Complex *z = analysis->points;
    for (int n = 1; n < analysis->point_count; n++)
        stroke(plot, z[n - 1], z[n], (Pen){WHITE, 0.03 + 0.7 / (1 + n * n / 400.0), 0.9});
    for (int n = analysis->point_count - 1; n > 0; n--)
        dot(plot, z[n], WHITE, 2 + 2.5 / (1 + n / 20.0));
    if (analysis->orbit.fate == FATE_CYCLE)
        draw_cycle(plot, &analysis->orbit.cycle, analysis->cycle_points, true);
    if (analysis->orbit.fate == FATE_ROOT)
        dot(plot, analysis->orbit.last, GOLD, 6.5);
    dot(plot, z[0], GREEN, 5);
}

static bool draw(const Analysis *analysis, const Scene *scene, const Invocation *call,
                 const Image *image, Error *error)
{
    Backend *backend = backend_open(&call->backend, error);
    if (!backend)
        return false;
    Control control = {0};
    Progress *progress = progress_start(&control, call->quiet);
    Frame *frame = frame_new(backend, scene, &(FrameOptions){.plan = call->plan}, &control, error);
    control_begin(&control, "drawing",
                  frame ? render_work(frame->plan, plan_region(frame->plan)) : 0);
    const bool ok =
        frame && render_image(backend, frame, plan_region(frame->plan), image, &control, error);
    progress_stop(progress);
    const double unit = sqrt(fmin(image->width, image->height) / 1000);
    if (ok)
        draw_analysis(&(Plot){image, &frame->plan->grid, unit}, analysis);
    frame_free(frame);
    backend_close(backend);
    return ok;
}

bool analysis_plot(const Analysis *analysis, const Invocation *call, Error *error)
{
    const PictureOptions options = {.width = call->scene.width, .height = call->scene.height};
    PictureWriter *writer = picture_open(call->output, &options, error);
    Scene scene;
    Image image = {0};
    scene_clone(&scene, &call->scene);
    const bool ok = writer && choose_scene(&scene, analysis, call, error) &&
                    image_init(&image, scene.width, scene.height, PIXELS_RGB8, error) &&
                    draw(analysis, &scene, call, &image, error) &&
                    picture_write(writer, &image, error);
    image_free(&image);
    scene_free(&scene);
    if (ok)
        return picture_commit(writer, error);
    picture_discard(writer);
    return false;
}

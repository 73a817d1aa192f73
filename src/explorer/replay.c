#include "explorer/replay.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "explorer/stage.h"

enum { BARE_FRAMES = 30, NOTCHES = 8, PROBES = 400 };

static const double NOTCH_SECONDS = 0.1;

/* A flight into a quicker view would be over in a few frames. */
static const double LEAST_RENDER = 0.2;

typedef struct Series {
    size_t count;
    double *values;
} Series;

static void series_add(Series *series, double value)
{
    series->values = reallocate(series->values, series->count + 1, sizeof value);
    series->values[series->count++] = value;
}

static int compare_values(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* By nearest rank. Frees the series. */
static Percentiles series_finish(Series *series)
{
    if (series->count == 0)
        return (Percentiles){0};
    qsort(series->values, series->count, sizeof(double), compare_values);
    const double *sorted = series->values;
    const size_t last = series->count - 1;
    const Percentiles result = {sorted[last / 2],
                                sorted[(size_t)ceil(0.9 * (double)series->count) - 1],
                                sorted[(size_t)ceil(0.99 * (double)series->count) - 1]};
    free(series->values);
    return result;
}

static bool measure_rest(Explorer *explorer, Replay *replay)
{
    const double start = clock_seconds();
    do {
        if (!explorer_step(explorer))
            return false;
    } while (!viewer_exact(stage_viewer(explorer)));
    replay->finish = clock_seconds() - start;
    Series bare = {0};
    while (bare.count < BARE_FRAMES && !explorer->ended) {
        explorer->screen.exposed = true;
        explorer_step(explorer);
        const bool quiet = explorer->due > explorer->now && !explorer->inset.viewer.news.busy;
        if (quiet)
            series_add(&bare, clock_seconds() - explorer->now);
    }
    replay->bare = series_finish(&bare).median;
    return !explorer->ended;
}

/* Eight notches of the wheel in, a pan, eight notches out, and the pan back. */
static void act(Session *session, int beat)
{
    const Scene *scene = &session->scene;
    const int phase = beat / NOTCHES % 4;
    const double sign = phase < 2 ? 1 : -1;
    session_steer(session);
    if (phase % 2 == 0)
        glide_zoom(&session->glide, scene, sign / NOTCHES / 2,
                   (Point){0.6 * scene->width, 0.45 * scene->height});
    else
        glide_pan(&session->glide, sign * scene->height / 16, 0);
}

static bool measure_motion(Explorer *explorer, double seconds, Replay *replay)
{
    Session *session = &explorer->session;
    const Viewer *viewer = stage_viewer(explorer);
    Series frames = {0}, pictures = {0}, steps = {0};
    const double start = clock_seconds();
    double frame_at = start, picture_at = start;
    uint64_t seen = viewer->pictures;
    int beats = 0, full = 0;
    session_play(session, true);
    explorer->screen.exposed = true;
    while (frame_at - start < seconds) {
        for (; !session->motion && beats * NOTCH_SECONDS <= frame_at - start; beats++)
            act(session, beats);
        if (!explorer_step(explorer))
            break;
        const double now = clock_seconds();
        series_add(&frames, now - frame_at);
        frame_at = now;
        if (viewer->pictures == seen)
            continue;
        series_add(&pictures, now - picture_at);
        const double spacing = layers_spacing(&viewer->layers, view_middle(&session->still));
        series_add(&steps, fmin(round(spacing), 999));
        full += spacing < 1.01;
        picture_at = now;
        seen = viewer->pictures;
    }
    replay->full = steps.count > 0 ? full / (double)steps.count : 0;
    replay->frames = series_finish(&frames);
    replay->pictures = series_finish(&pictures);
    replay->step = (int)series_finish(&steps).median;
    return !explorer->ended;
}

static Explorer *begin(const Scene *scene, const ExplorerOptions *options, Error *error)
{
    Explorer *explorer = explorer_open(scene, options, error);
    if (explorer) {
        session_play(&explorer->session, false);
        explorer->settings.smooth = 0;
    }
    return explorer;
}

static bool end(Explorer *explorer, bool ok, char device[160], Error *error)
{
    memcpy(device, stage_viewer(explorer)->news.device, 160);
    *error = explorer->failure;
    explorer_close(explorer);
    return ok || (error->kind == ERROR_NONE && fail_run(error, "the window was closed"));
}

bool replay_run(const Scene *scene, const ExplorerOptions *options, double seconds, Replay *replay,
                Error *error)
{
    Explorer *explorer = begin(scene, options, error);
    if (!explorer)
        return false;
    const bool ok = measure_rest(explorer, replay) && measure_motion(explorer, seconds, replay);
    replay->width = explorer->screen.width;
    replay->height = explorer->screen.height;
    return end(explorer, ok, replay->device, error);
}

/* By pixels of a lattice that is in step with no picture's. */
static void judge_frame(const Explorer *explorer, Series *blurred, Leg *leg)
{
    const Screen *screen = &explorer->screen;
    int sharp = 0, bare = 0;
    for (int k = 0; k < PROBES; k++) {
        const Point at = {floor(screen->width * fmod(0.5 + 0.7548776662 * k, 1)) + 0.5,
                          floor(screen->height * fmod(0.5 + 0.5698402910 * k, 1)) + 0.5};
        const double nearest = layers_nearest(&stage_viewer(explorer)->layers, at);
        sharp += nearest <= 2;
        bare += isinf(nearest) != 0;
    }
    series_add(blurred, 1 - (double)sharp / PROBES);
    leg->bare = fmax(leg->bare, (double)bare / PROBES);
}

/* At an even speed, in decades a second, until the radius has passed 2^goal. */
static bool measure_leg(Explorer *explorer, Point anchor, double speed, double goal, Leg *leg)
{
    Session *session = &explorer->session;
    Series frames = {0}, blurred = {0};
    *leg = (Leg){0};
    explorer->screen.exposed = true;
    session->now = clock_seconds();
    session_fly(session, speed, anchor);
    session->glide.speed = speed;
    for (double last = clock_seconds(); (decimal_log2(&session->scene.radius) - goal) * speed > 0 &&
                                        explorer_step(explorer) && session->glide.thrust != 0;) {
        const double now = clock_seconds();
        series_add(&frames, now - last);
        last = now;
        judge_frame(explorer, &blurred, leg);
    }
    const Percentiles blur = series_finish(&blurred);
    leg->sharp = 1 - blur.median;
    leg->worst = 1 - blur.p90;
    leg->frames = series_finish(&frames);
    return !explorer->ended;
}

bool replay_flight(const Scene *scene, const ExplorerOptions *options, double doublings,
                   Flight *flight, Error *error)
{
    /* The view is timed in a window of its own, so that the flight finds nothing kept of it. */
    Replay rest;
    Explorer *explorer = begin(scene, options, error);
    const bool timed = explorer && measure_rest(explorer, &rest);
    flight->render = timed ? viewer_exact(stage_viewer(explorer))->seconds : 0;
    if (!explorer || !end(explorer, timed, flight->device, error))
        return false;

    const Point anchor = {0.6 * scene->width, 0.45 * scene->height};
    const double deepest = decimal_log2(&scene->radius),
                 speed = 2 * log10(2) / fmax(flight->render, LEAST_RENDER);
    Scene start;
    scene_clone(&start, scene);
    Decimal radius = {0};
    radius_scale(&radius, &scene->radius, doublings * log10(2));
    view_zoom(&start, &radius, anchor);
    decimal_free(&radius);
    explorer = begin(&start, options, error);
    scene_free(&start);
    if (!explorer)
        return false;
    const bool ok = measure_rest(explorer, &rest) &&
                    measure_leg(explorer, anchor, speed, deepest, &flight->in) &&
                    measure_leg(explorer, anchor, -speed, deepest + doublings, &flight->out);
    flight->bare = rest.bare;
    return end(explorer, ok, flight->device, error);
}

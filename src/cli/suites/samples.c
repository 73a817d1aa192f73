#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cli/suite.h"
#include "render/render.h"

#define SEAHORSE "center", "-0.743643887037151+0.13182590420533i", "iterations", "5000"

enum { NOTE_SIZE = 120, JUMP = 32, TRUE_SAMPLES = 256 };

/* The next frame of a zoom moves the picture's corners by so many pixels. */
static const double DRIFT = 0.05;

typedef struct SampledView {
    const char *name, *size;
    const char *settings[12];
} SampledView;

static const SampledView views[] = {
    {"whole set", "1920x1080", {NULL}},
    {"seahorse", "320x180", {SEAHORSE, "radius", "1e-9"}},
    {"seahorse valley", "320x180", {SEAHORSE, "radius", "1e-4"}},
};

/* Times the drawing alone: the least of several runs, where those are quick. */
static bool draw(Backend *backend, const Scene *scene, const Tone *tone, bool in_film,
                 const Image *image, double *seconds, Error *error)
{
    Frame *frame = frame_new(backend, scene, &(FrameOptions){.tone = tone}, NULL, error);
    if (frame)
        frame->in_film = in_film;
    const double began = clock_seconds();
    bool ok = frame;
    for (int run = 0; ok && (run == 0 || (seconds && run < 20 && clock_seconds() - began < 0.3));
         run++) {
        const double started = clock_seconds();
        ok = render_image(backend, frame, plan_region(frame->plan), image, NULL, error);
        if (seconds)
            *seconds = fmin(run == 0 ? INFINITY : *seconds, clock_seconds() - started);
    }
    frame_free(frame);
    return ok;
}

static double psnr(const Image *a, const Image *b)
{
    const size_t size = a->stride * (size_t)a->height;
    double sum = 0;
    for (size_t at = 0; at < size; at++)
        sum += (a->pixels[at] - b->pixels[at]) * (a->pixels[at] - b->pixels[at]);
    return 10 * log10(255.0 * 255 * (double)size / sum);
}

/* The share of the pixels that differ by more than JUMP levels in any channel. */
static double jumps(const Image *a, const Image *b)
{
    const size_t pixels = (size_t)a->width * (size_t)a->height;
    size_t count = 0;
    for (size_t at = 0; at < 3 * pixels; at += 3) {
        bool jumped = false;
        for (size_t part = at; part < at + 3; part++)
            jumped = jumped || abs(a->pixels[part] - b->pixels[part]) > JUMP;
        count += jumped;
    }
    return (double)count / (double)pixels;
}

static bool compare_samples(Bench *bench, Backend *backend, const char *view, Scene *scene,
                            Scene *next, const Tone *tone, const Image images[3], Error *error)
{
    static const int counts[] = {1, 9, SAMPLES_AUTO, SAMPLES_AUTO};
    static const char *const words[] = {"1", "9", "auto", "auto in a film"};
    const Image *truth = &images[0], *frame = &images[1], *later = &images[2];
    scene->samples = TRUE_SAMPLES;
    if (!draw(backend, scene, tone, false, truth, NULL, error))
        return false;
    double before = 0;
    for (int k = 0; k < COUNT_OF(counts); k++) {
        char name[NOTE_SIZE], note[NOTE_SIZE];
        BenchRow row = {name, backend->device, .note = note};
        scene->samples = next->samples = counts[k];
        if (!draw(backend, scene, tone, k == 3, frame, &row.seconds, error) ||
            !draw(backend, next, tone, k == 3, later, NULL, error))
            return false;
        snprintf(name, sizeof name, "%s, %dx%d, %s", view, scene->width, scene->height, words[k]);
        snprintf(note, sizeof note, "PSNR %.2f dB, %.2f%% jump", psnr(frame, truth),
                 100 * jumps(frame, later));
        if (counts[k] == SAMPLES_AUTO) {
            row.ratio = row.seconds / before;
            row.ratio_of = "of the time of 9";
        }
        bench_report(bench, &row);
        before = counts[k] == SAMPLES_AUTO ? before : row.seconds;
    }
    return true;
}

static bool zoom_slightly(Scene *scene, Error *error)
{
    char radius[32];
    snprintf(radius, sizeof radius, "%.17g",
             decimal_to_double(&scene->radius) *
                 (1 - 2 * DRIFT / hypot(scene->width, scene->height)));
    return scene_set(scene, "radius", radius, error);
}

/* Both frames get the limit and the colors of the first, as those of a film nearly do. */
static bool measure(Bench *bench, Backend *backend, const SampledView *view, Error *error)
{
    Scene scene, next;
    scene_init(&scene);
    bool ok = bench_scene(&scene, view->settings, error) &&
              scene_set(&scene, "size", bench_is_quick(bench) ? "32x18" : view->size, error);
    Frame *frame = ok ? frame_new(backend, &scene, &(FrameOptions){0}, NULL, error) : NULL;
    scene.iterations = frame ? frame->plan->iterations : 0;
    scene_clone(&next, &scene);
    Image images[3] = {0};
    ok = frame && zoom_slightly(&next, error);
    for (int k = 0; ok && k < COUNT_OF(images); k++)
        ok = image_init(&images[k], scene.width, scene.height, PIXELS_RGB8, error);
    ok = ok &&
         compare_samples(bench, backend, view->name, &scene, &next, &frame->tone, images, error);
    for (int k = 0; k < COUNT_OF(images); k++)
        image_free(&images[k]);
    frame_free(frame);
    scene_free(&next);
    scene_free(&scene);
    return ok;
}

static bool run(Bench *bench, Error *error)
{
    Backend *cpu = bench_backend(bench, BACKEND_CPU);
    bool ok = true;
    for (int k = 0; cpu && ok && k < COUNT_OF(views); k++)
        ok = measure(bench, cpu, &views[k], error);
    return ok;
}

const Suite suite_samples = {
    .name = "samples",
    .summary = "The time, error and shimmer of 1, 9 and automatic samples",
    .rank = 75,
    .run = run,
};

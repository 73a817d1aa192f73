#include "fatou/fatou.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "film/film.h"
#include "io/load.h"
#include "number/number.h"
#include "render/backends.h"
#include "render/recovery.h"
#include "render/render.h"

struct FatouScene {
    Scene scene;
};

struct FatouRenderer {
    BackendOptions options;
    Precision precision;
    char *device;     /* what options.device points at */
    Backend *backend; /* NULL until it is needed */
};

static FatouStatus status_of(bool ok, const Error *cause, FatouError *error)
{
    if (ok)
        return FATOU_OK;
    if (error)
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    return cause->kind == ERROR_INPUT ? FATOU_BAD_INPUT : FATOU_FAILED;
}

const char *fatou_version(void)
{
    return FATOU_VERSION;
}

FatouScene *fatou_scene_new(void)
{
    FatouScene *scene = allocate(1, sizeof *scene);
    scene_init(&scene->scene);
    return scene;
}

void fatou_scene_free(FatouScene *scene)
{
    if (scene)
        scene_free(&scene->scene);
    free(scene);
}

FatouStatus fatou_scene_load(FatouScene *scene, const char *source, FatouError *error)
{
    Error cause;
    return status_of(load_scene(&scene->scene, source, NULL, &cause), &cause, error);
}

FatouStatus fatou_scene_set(FatouScene *scene, const char *name, const char *value,
                            FatouError *error)
{
    Error cause;
    return status_of(load_option(&scene->scene, name, value, NULL, &cause), &cause, error);
}

char *fatou_scene_get(const FatouScene *scene, const char *name)
{
    return scene_get(&scene->scene, name);
}

int fatou_scene_width(const FatouScene *scene)
{
    return scene->scene.width;
}

int fatou_scene_height(const FatouScene *scene)
{
    return scene->scene.height;
}

FatouRenderer *fatou_renderer_new(void)
{
    return allocate(1, sizeof(FatouRenderer));
}

void fatou_renderer_free(FatouRenderer *renderer)
{
    if (!renderer)
        return;
    backend_close(renderer->backend);
    free(renderer->device);
    free(renderer);
}

static bool set_renderer(FatouRenderer *renderer, const char *name, const char *value, Error *error)
{
    enum { BACKEND, PRECISION, THREADS, DEVICE };
    static const char *const names[] = {"backend", "precision", "threads", "device", NULL};
    int option, kind = (int)renderer->options.kind, precision = (int)renderer->precision;
    int64_t threads = renderer->options.threads;
    if (!parse_choice(name, names, &option, error) ||
        (option == BACKEND && !parse_choice(value, backend_names, &kind, error)) ||
        (option == PRECISION && !parse_choice(value, precision_names, &precision, error)) ||
        (option == THREADS && !parse_count(value, 1, POOL_MAX_THREADS, &threads, error)))
        return false;
    backend_close(renderer->backend);
    char *device = renderer->device;
    if (option == DEVICE) {
        free(device);
        device = *value ? duplicate(value) : NULL;
    }
    *renderer = (FatouRenderer){
        .options = {.kind = (BackendKind)kind, .threads = (int)threads, .device = device},
        .precision = (Precision)precision,
        .device = device};
    return true;
}

FatouStatus fatou_renderer_set(FatouRenderer *renderer, const char *name, const char *value,
                               FatouError *error)
{
    Error cause;
    return status_of(set_renderer(renderer, name, value, &cause), &cause, error);
}

static bool open_device(FatouRenderer *renderer, Error *error)
{
    /* Each call tries the GPU anew. A library cannot warn, so only `auto` may end on the cpu. */
    if (renderer->backend && !backend_is_lost(renderer->backend))
        return true;
    backend_close(renderer->backend);
    renderer->backend = backend_open(&renderer->options, error);
    if (renderer->backend && renderer->options.kind == BACKEND_AUTO)
        backend_allow_recovery(renderer->backend, &renderer->options);
    return renderer->backend != NULL;
}

FatouStatus fatou_render_file(FatouRenderer *renderer, const FatouScene *scene, const char *path,
                              FatouError *error)
{
    Error cause;
    const FrameOptions options = {.plan.precision = renderer->precision};
    const bool ok = open_device(renderer, &cause) &&
                    film_save_picture(renderer->backend, &scene->scene, &options, path, PIXELS_RGB8,
                                      NULL, &cause);
    return status_of(ok, &cause, error);
}

/* The frame to draw into a target with room for `pixels`. */
static Frame *prepare(FatouRenderer *renderer, const Scene *scene, size_t pixels, bool field_only,
                      Error *error)
{
    const FrameOptions options = {.plan.precision = renderer->precision, .field_only = field_only};
    if (pixels / (size_t)scene->width < (size_t)scene->height) {
        error_set(error, ERROR_INPUT, "room for %zu pixels is too little for %dx%d", pixels,
                  scene->width, scene->height);
        return NULL;
    }
    return open_device(renderer, error)
               ? film_still(renderer->backend, scene, &options, NULL, error)
               : NULL;
}

FatouStatus fatou_render_rgb(FatouRenderer *renderer, const FatouScene *scene, uint8_t *pixels,
                             size_t size, FatouError *error)
{
    Error cause;
    Image image = {scene->scene.width, scene->scene.height, PIXELS_RGB8,
                   .stride = 3 * (size_t)scene->scene.width};
    image.pixels = pixels;
    Frame *frame = prepare(renderer, &scene->scene, size / 3, false, &cause);
    const bool ok = frame && render_image(renderer->backend, frame, plan_region(frame->plan),
                                          &image, NULL, &cause);
    frame_free(frame);
    return status_of(ok, &cause, error);
}

/* A FieldSink, whose context points at where the next count goes. */
static bool store_counts(void *context, const Field *strip, Error *error)
{
    (void)error;
    int32_t **next = context;
    for (int y = 0; y < strip->height; y++)
        for (int x = 0; x < strip->width; x++)
            *(*next)++ = public_count(field_get(strip, x, y).count);
    return true;
}

FatouStatus fatou_render_counts(FatouRenderer *renderer, const FatouScene *scene, int32_t *counts,
                                size_t length, FatouError *error)
{
    Error cause;
    int32_t *next = counts;
    Frame *frame = prepare(renderer, &scene->scene, length, true, &cause);
    const bool ok =
        frame && render_field_strips(renderer->backend, frame->plan, plan_region(frame->plan),
                                     store_counts, &next, NULL, &cause);
    frame_free(frame);
    return status_of(ok, &cause, error);
}

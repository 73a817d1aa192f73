#include <stdlib.h>

#include "api/handles.h"
#include "base/memory.h"
#include "film/film.h"
#include "io/fields.h"
#include "number/number.h"
#include "render/backends.h"
#include "render/recovery.h"
#include "render/render.h"

struct FatouWatch {
    Control control;
};

struct FatouRenderer {
    BackendOptions options;
    Precision precision;
    char *device;     /* what options.device points at */
    Backend *backend; /* NULL until it is needed */
    Control *control; /* of its watch, or NULL */
    Buffer warnings;
};

FatouWatch *fatou_watch_new(void)
{
    return allocate(1, sizeof(FatouWatch));
}

void fatou_watch_free(FatouWatch *watch)
{
    free(watch);
}

void fatou_watch_cancel(FatouWatch *watch)
{
    watch->control.cancelled = true;
}

double fatou_watch_progress(const FatouWatch *watch, const char **stage)
{
    const char *own = watch->control.stage;
    if (stage)
        *stage = own ? own : "";
    return control_fraction(&watch->control);
}

void fatou_renderer_watch(FatouRenderer *renderer, FatouWatch *watch)
{
    renderer->control = watch ? &watch->control : NULL;
}

const char *fatou_renderer_warnings(const FatouRenderer *renderer)
{
    return buffer_text(&renderer->warnings);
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
    buffer_free(&renderer->warnings);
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
        .device = device,
        .control = renderer->control,
        .warnings = renderer->warnings};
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
    buffer_free(&renderer->warnings);
    /* Each call tries the GPU anew. Only `auto` may end on the cpu. */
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
    const FrameOptions options = {.plan.precision = renderer->precision,
                                  .warnings = &renderer->warnings};
    const bool ok = open_device(renderer, &cause) &&
                    film_save_picture(renderer->backend, &scene->scene, &options, path, PIXELS_RGB8,
                                      renderer->control, &cause);
    if (renderer->backend)
        backend_tell_resets(renderer->backend, &renderer->warnings);
    return status_of(ok, &cause, error);
}

/* The region, or the whole, if it lies within the picture and fits into so many pixels. */
static bool find_region(const Scene *scene, const FatouRegion *given, size_t room, Region *region,
                        Error *error)
{
    const FatouRegion own = given ? *given : (FatouRegion){0, 0, scene->width, scene->height};
    *region = (Region){.x = own.x, .y = own.y, .width = own.width, .height = own.height, .step = 1};
    if (own.x < 0 || own.y < 0 || own.width < 1 || own.height < 1 ||
        own.width > scene->width - own.x || own.height > scene->height - own.y)
        return fail_input(error, "the region of %dx%d at %d,%d is no part of a picture of %dx%d",
                          own.width, own.height, own.x, own.y, scene->width, scene->height);
    return room / (size_t)own.width >= (size_t)own.height ||
           fail_input(error, "room for %zu pixels is too little for %dx%d", room, own.width,
                      own.height);
}

static Frame *prepare(FatouRenderer *renderer, const Scene *scene, FrameOptions options,
                      Error *error)
{
    options.plan.precision = renderer->precision;
    options.warnings = &renderer->warnings;
    return open_device(renderer, error)
               ? film_still(renderer->backend, scene, &options, renderer->control, error)
               : NULL;
}

static FatouStatus finish(FatouRenderer *renderer, Frame *frame, bool ok, const Error *cause,
                          FatouError *error)
{
    if (frame)
        backend_tell_resets(renderer->backend, &renderer->warnings);
    frame_free(frame);
    return status_of(ok, cause, error);
}

FatouStatus fatou_render_region(FatouRenderer *renderer, const FatouScene *scene,
                                const FatouRegion *region, uint8_t *pixels, size_t size,
                                FatouError *error)
{
    Error cause;
    Region part;
    Frame *frame = find_region(&scene->scene, region, size / 3, &part, &cause)
                       ? prepare(renderer, &scene->scene, (FrameOptions){0}, &cause)
                       : NULL;
    Image image = {part.width, part.height, PIXELS_RGB8, .stride = 3 * (size_t)part.width};
    image.pixels = pixels;
    if (frame)
        control_begin(renderer->control, "drawing", render_work(frame->plan, part));
    const bool ok =
        frame && render_image(renderer->backend, frame, part, &image, renderer->control, &cause);
    return finish(renderer, frame, ok, &cause, error);
}

FatouStatus fatou_render_rgb(FatouRenderer *renderer, const FatouScene *scene, uint8_t *pixels,
                             size_t size, FatouError *error)
{
    return fatou_render_region(renderer, scene, NULL, pixels, size, error);
}

const char *fatou_field_type(const char *field)
{
    int kind;
    Error ignored;
    return parse_choice(field, field_names, &kind, &ignored) ? field_type((FieldKind)kind) : NULL;
}

typedef struct Numbers {
    int kind;
    uint8_t *next;
} Numbers;

/* A FieldSink. */
static bool store_numbers(void *context, const Field *strip, Error *error)
{
    (void)error;
    Numbers *numbers = context;
    for (int y = 0; y < strip->height; y++)
        for (int x = 0; x < strip->width; x++)
            numbers->next +=
                field_store((FieldKind)numbers->kind, field_get(strip, x, y), numbers->next);
    return true;
}

FatouStatus fatou_render_field(FatouRenderer *renderer, const FatouScene *scene, const char *field,
                               const FatouRegion *region, void *numbers, size_t size,
                               FatouError *error)
{
    Error cause;
    Region part;
    Numbers to = {.next = numbers};
    if (!parse_choice(field, field_names, &to.kind, &cause) ||
        !find_region(&scene->scene, region, size / field_size((FieldKind)to.kind), &part, &cause))
        return status_of(false, &cause, error);
    const FrameOptions options = {.plan.detail = field_detail((FieldKind)to.kind),
                                  .field_only = true};
    Frame *frame = prepare(renderer, &scene->scene, options, &cause);
    const bool ok = frame && render_field_strips(renderer->backend, frame->plan, part,
                                                 store_numbers, &to, renderer->control, &cause);
    return finish(renderer, frame, ok, &cause, error);
}

FatouStatus fatou_render_counts(FatouRenderer *renderer, const FatouScene *scene, int32_t *counts,
                                size_t length, FatouError *error)
{
    const size_t most = SIZE_MAX / sizeof *counts;
    return fatou_render_field(renderer, scene, "count", NULL, counts,
                              (length < most ? length : most) * sizeof *counts, error);
}

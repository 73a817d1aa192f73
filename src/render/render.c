#include "render/render.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "render/adaptive.h"
#include "render/dithered.h"
#include "render/mirrored.h"
#include "render/overrun.h"
#include "render/pipeline.h"
#include "render/recovery.h"

/* Bounds on what is held at once, in samples or pixels. */
enum { TILE_SAMPLES = 1 << 21, STRIP_PIXELS = 1 << 21, STRIP_PIXELS_A_THREAD = 1 << 18 };

/* One tile's surfaces, used for each tile of a region in turn. */
typedef struct Tiling {
    Backend *backend;
    const Plan *plan;
    int width, height, samples;
    Surface **surfaces;
} Tiling;

static void tiling_free(Tiling *tiling)
{
    for (int k = 0; k < tiling->samples && tiling->surfaces[k]; k++)
        tiling->backend->ops->surface_free(tiling->backend, tiling->surfaces[k]);
    free(tiling->surfaces);
}

/* To be freed also on failure. */
static bool tiling_init(Tiling *tiling, Backend *backend, const Plan *plan, Region region,
                        int samples, Error *error)
{
    /* A card idles for a round trip after each sample of a tile, so it gets fewer and larger ones.
     */
    const bool card = backend->kind == BACKEND_GPU && !backend->software;
    const int pixels = TILE_SAMPLES / (card ? (samples + 3) / 4 : samples);
    const int width = least(least(region.width, backend->max_side), pixels);
    const int height = least(least(region.height, backend->max_side), pixels / width);
    *tiling = (Tiling){backend, plan,    width,
                       height,  samples, allocate((size_t)samples, sizeof(Surface *))};
    for (int k = 0; k < samples; k++) {
        tiling->surfaces[k] =
            backend->ops->surface_new(backend, width, height, plan->detail, error);
        if (!tiling->surfaces[k])
            return false;
    }
    return true;
}

/* What to draw into: an image of the frame, a field, or both. */
typedef struct Targets {
    const Frame *frame;
    const Image *image;
    const Field *field;
} Targets;

static bool deliver_tile(const Tiling *tiling, Targets to, int x, int y, Region tile, Error *error)
{
    Backend *backend = tiling->backend;
    const BackendOps *ops = backend->ops;
    if (to.image) {
        const Coloring *coloring = frame_coloring(to.frame, error);
        const Image part = image_part(to.image, x, y, tile.width, tile.height);
        if (!coloring || !(ops->color_later ? ops->color_later : ops->color)(
                             backend, coloring, tiling->surfaces, tiling->samples, 1, &part, error))
            return false;
    }
    if (!to.field)
        return true;
    const Field part = field_part(to.field, x, y, tile.width, tile.height);
    return (ops->read_later ? ops->read_later : ops->read)(backend, tiling->surfaces[0], &part,
                                                           error);
}

static bool draw_tiles(const Tiling *tiling, Region region, Targets to, Control *control,
                       Error *error)
{
    Backend *backend = tiling->backend;
    bool ok = true;
    for (int y = 0; ok && y < region.height; y += tiling->height) {
        for (int x = 0; ok && x < region.width; x += tiling->width) {
            const Region tile = region_part(region, x, y, least(tiling->width, region.width - x),
                                            least(tiling->height, region.height - y));
            for (int k = 0; ok && k < tiling->samples; k++)
                ok = backend->ops->iterate(
                         backend, tiling->plan, region_sample(tile, k, tiling->samples),
                         (Placement){tiling->surfaces[k], .step = 1}, control, error) &&
                     overrun_look(backend, tiling->plan, tile, tiling->surfaces[k], error);
            ok = ok && deliver_tile(tiling, to, x, y, tile, error);
        }
    }
    return ok;
}

/* With the samples that every pixel gets. */
static bool draw_evenly(Backend *opened, const Plan *plan, Region region, Targets to,
                        Control *control, Error *error)
{
    Backend *backend = backend_for(opened, plan, error);
    /* A cpu that stands in for one plan would leave the gpu's last picture unfinished. */
    if (!backend || (backend == opened->spare && !backend_collect(opened, error)))
        return false;
    if (!to.field && backend->ops->paint && plan->kernel != KERNEL_POINTS &&
        !overrun_is_possible(plan)) {
        const Coloring *coloring = frame_coloring(to.frame, error);
        return coloring &&
               backend->ops->paint(backend, plan, coloring, region, to.image, control, error);
    }
    Tiling tiling;
    const bool ok =
        tiling_init(&tiling, backend, plan, region, to.field ? 1 : plan_samples(plan), error) &&
        draw_tiles(&tiling, region, to, control, error);
    tiling_free(&tiling);
    opened->overran = opened->overran || backend->overran;
    return ok;
}

/* A SampleDrawer. */
static bool draw_samples(Backend *backend, const Frame *frame, Region region, const Image *image,
                         Control *control, Error *error)
{
    Error ignored;
    const bool ok =
        draw_evenly(backend, frame->plan, region, (Targets){frame, image, NULL}, control, error);
    return backend_collect(backend, ok ? error : &ignored) && ok;
}

static bool draw_later(Backend *opened, const Plan *plan, Region region, Targets to,
                       Control *control, Error *error)
{
    if (!to.field && plan_adapts(plan))
        return adaptive_draw(opened, to.frame, region, to.image, draw_samples, control, error);
    return draw_evenly(opened, plan, region, to, control, error);
}

uint64_t render_work(const Plan *plan, Region region)
{
    return (uint64_t)region.width * (uint64_t)region.height *
           (uint64_t)(plan_adapts(plan) ? ADAPTIVE_WORK : plan_samples(plan));
}

static bool draw(Backend *backend, const Plan *plan, Region region, Targets to, Control *control,
                 Error *error)
{
    while (!draw_later(backend, plan, region, to, control, error) ||
           !backend_collect(backend, error))
        if (!backend_recover(backend, error))
            return false;
    return true;
}

bool render_image_later(Backend *backend, const Frame *frame, Region region, const Image *image,
                        Control *control, Error *error)
{
    return draw_later(backend, frame->plan, region, (Targets){frame, image, NULL}, control, error);
}

bool render_image(Backend *backend, const Frame *frame, Region region, const Image *image,
                  Control *control, Error *error)
{
    if (is_dithered(&frame->plan->scene, image->format))
        return render_dithered(backend, frame, region, image, control, error);
    return draw(backend, frame->plan, region, (Targets){frame, image, NULL}, control, error);
}

bool render_field(Backend *backend, const Plan *plan, Region region, const Field *field,
                  Control *control, Error *error)
{
    return draw(backend, plan, region, (Targets){.field = field}, control, error);
}

bool render_both(Backend *backend, const Frame *frame, Region region, const Field *field,
                 const Image *image, Control *control, Error *error)
{
    return draw(backend, frame->plan, region, (Targets){frame, image, field}, control, error);
}

/* Threads get strips that stay in their caches. Points are generated anew for each strip. */
static int strip_rows(const Backend *backend, const Plan *plan, Region region)
{
    const bool cached = backend->kind != BACKEND_GPU && plan->kernel != KERNEL_POINTS;
    const int pixels =
        cached ? least(pool_size(backend->pool), 32) * STRIP_PIXELS_A_THREAD : STRIP_PIXELS;
    return least(region.height, pixels > region.width ? pixels / region.width : 1);
}

/* With one of the two sinks. The memory of a slot is taken when it is first needed. */
typedef struct Strips {
    Backend *backend;
    const Plan *plan;
    const Frame *frame;
    Region region;
    int rows;
    PixelFormat format;
    ImageSink *image_sink;
    FieldSink *field_sink;
    void *context;
    Control *control;
    Image images[PIPELINE_SLOTS];
    Field fields[PIPELINE_SLOTS];
} Strips;

static bool draw_strip(void *context, int64_t index, int64_t next, int slot, Error *error)
{
    (void)next;
    Strips *strips = context;
    const int y = (int)index * strips->rows, width = strips->region.width;
    const int height = least(strips->rows, strips->region.height - y);
    Image *image = strips->image_sink ? &strips->images[slot] : NULL;
    Field *field = image ? NULL : &strips->fields[slot];
    if (image
            ? !image->pixels && !image_init(image, width, strips->rows, strips->format, error)
            : !field->count && !field_init(field, width, strips->rows, strips->plan->detail, error))
        return false;
    strips->images[slot].height = strips->fields[slot].height = height;
    return draw_later(strips->backend, strips->plan,
                      region_part(strips->region, 0, y, width, height),
                      (Targets){strips->frame, image, field}, strips->control, error);
}

static bool write_strip(void *context, int64_t index, int slot, Error *error)
{
    (void)index;
    const Strips *strips = context;
    return strips->image_sink ? strips->image_sink(strips->context, &strips->images[slot], error)
                              : strips->field_sink(strips->context, &strips->fields[slot], error);
}

/* A cpu's threads take turns between drawing and compressing; a gpu's are free for the sink. */
static bool run_strips(Strips *strips, Error *error)
{
    const int64_t count = divide_up(strips->region.height, strips->rows);
    const Pipeline pipeline = {strips->backend,
                               count,
                               strips,
                               .draw = draw_strip,
                               .write = write_strip,
                               .threaded = count > 1 && strips->backend->kind == BACKEND_GPU};
    const bool ok = pipeline_run(&pipeline, error);
    for (int slot = 0; slot < PIPELINE_SLOTS; slot++) {
        image_free(&strips->images[slot]);
        field_free(&strips->fields[slot]);
    }
    return ok;
}

bool render_image_strips(Backend *backend, const Frame *frame, Region region, PixelFormat format,
                         ImageSink *sink, void *context, Control *control, Error *error)
{
    if (is_dithered(&frame->plan->scene, format))
        return render_dithered_strips(backend, frame, region, format, sink, context, control,
                                      error);
    const int rows = strip_rows(backend, frame->plan, region);
    if (render_can_mirror(backend, frame->plan, region))
        return render_mirrored_strips(backend, frame, region, rows, format, sink, context, control,
                                      error);
    control_begin(control, "drawing", render_work(frame->plan, region));
    return run_strips(&(Strips){backend, frame->plan, frame, region, rows, format, sink,
                                .context = context, .control = control},
                      error);
}

bool render_field_strips(Backend *backend, const Plan *plan, Region region, FieldSink *sink,
                         void *context, Control *control, Error *error)
{
    control_begin(control, "iterating", (uint64_t)region.width * (uint64_t)region.height);
    return run_strips(&(Strips){backend, plan, .region = region,
                                .rows = strip_rows(backend, plan, region), .field_sink = sink,
                                .context = context, .control = control},
                      error);
}

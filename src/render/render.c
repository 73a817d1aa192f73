#include "render/render.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "render/mirrored.h"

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
    const int pixels = TILE_SAMPLES / samples;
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

/* Draws a region tile by tile: into the field, and with a coloring into the image. */
static bool draw_tiles(const Tiling *tiling, Region region, const Coloring *coloring,
                       const Image *image, const Field *field, Control *control, Error *error)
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
                    (Placement){tiling->surfaces[k], .step = 1}, control, error);
            if (ok && coloring) {
                const Image part = image_part(image, x, y, tile.width, tile.height);
                ok = backend->ops->color(backend, coloring, tiling->surfaces, tiling->samples, 1,
                                         &part, error);
            }
            if (ok && field) {
                const Field part = field_part(field, x, y, tile.width, tile.height);
                ok = backend->ops->read(backend, tiling->surfaces[0], &part, error);
            }
        }
    }
    return ok;
}

bool render_image(Backend *backend, const Frame *frame, Region region, const Image *image,
                  Control *control, Error *error)
{
    const Plan *plan = frame->plan;
    if (backend->ops->paint && plan->kernel != KERNEL_POINTS)
        return backend->ops->paint(backend, plan, &frame->coloring, region, image, control, error);
    Tiling tiling;
    const bool ok = tiling_init(&tiling, backend, plan, region, plan->scene.samples, error) &&
                    draw_tiles(&tiling, region, &frame->coloring, image, NULL, control, error);
    tiling_free(&tiling);
    return ok;
}

bool render_field(Backend *backend, const Plan *plan, Region region, const Field *field,
                  Control *control, Error *error)
{
    Tiling tiling;
    const bool ok = tiling_init(&tiling, backend, plan, region, 1, error) &&
                    draw_tiles(&tiling, region, NULL, NULL, field, control, error);
    tiling_free(&tiling);
    return ok;
}

bool render_both(Backend *backend, const Frame *frame, Region region, const Field *field,
                 const Image *image, Control *control, Error *error)
{
    Tiling tiling;
    const bool ok = tiling_init(&tiling, backend, frame->plan, region, 1, error) &&
                    draw_tiles(&tiling, region, &frame->coloring, image, field, control, error);
    tiling_free(&tiling);
    return ok;
}

/* Threads get strips that stay in their caches. Points are generated anew for each strip. */
static int strip_rows(const Backend *backend, const Plan *plan, Region region)
{
    const bool cached = backend->kind != BACKEND_GPU && plan->kernel != KERNEL_POINTS;
    const int pixels =
        cached ? least(pool_size(backend->pool), 32) * STRIP_PIXELS_A_THREAD : STRIP_PIXELS;
    return least(region.height, pixels > region.width ? pixels / region.width : 1);
}

bool render_image_strips(Backend *backend, const Frame *frame, Region region, PixelFormat format,
                         ImageSink *sink, void *context, Control *control, Error *error)
{
    const int rows = strip_rows(backend, frame->plan, region);
    if (render_can_mirror(backend, frame->plan, region))
        return render_mirrored_strips(backend, frame, region, rows, format, sink, context, control,
                                      error);
    Image strip;
    if (!image_init(&strip, region.width, rows, format, error))
        return false;
    control_begin(control, "drawing",
                  (uint64_t)region.width * (uint64_t)region.height *
                      (uint64_t)frame->plan->scene.samples);
    bool ok = true;
    for (int y = 0; ok && y < region.height; y += rows) {
        strip.height = least(rows, region.height - y);
        ok = render_image(backend, frame, region_part(region, 0, y, strip.width, strip.height),
                          &strip, control, error) &&
             sink(context, &strip, error);
    }
    image_free(&strip);
    return ok;
}

bool render_field_strips(Backend *backend, const Plan *plan, Region region, FieldSink *sink,
                         void *context, Control *control, Error *error)
{
    const int rows = strip_rows(backend, plan, region);
    Field strip;
    if (!field_init(&strip, region.width, rows, plan->detail, error))
        return false;
    control_begin(control, "iterating", (uint64_t)region.width * (uint64_t)region.height);
    bool ok = true;
    for (int y = 0; ok && y < region.height; y += rows) {
        strip.height = least(rows, region.height - y);
        ok = render_field(backend, plan, region_part(region, 0, y, strip.width, strip.height),
                          &strip, control, error) &&
             sink(context, &strip, error);
    }
    field_free(&strip);
    return ok;
}

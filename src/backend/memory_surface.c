#include "backend/memory_surface.h"

#include <stdlib.h>

#include "base/memory.h"

typedef struct MemorySurface {
    Surface surface;
    Field field;
} MemorySurface;

Surface *memory_surface_new(Backend *backend, int width, int height, Detail detail, Error *error)
{
    (void)backend;
    MemorySurface *stored = allocate(1, sizeof *stored);
    stored->surface = (Surface){width, height, detail};
    if (!field_init(&stored->field, width, height, detail, error)) {
        free(stored);
        return NULL;
    }
    return &stored->surface;
}

void memory_surface_free(Backend *backend, Surface *surface)
{
    (void)backend;
    if (surface)
        field_free(&((MemorySurface *)surface)->field);
    free(surface);
}

const Field *memory_surface_field(const Surface *surface)
{
    return &((const MemorySurface *)surface)->field;
}

bool memory_surface_shift(Backend *backend, Surface *surface, int dx, int dy, Error *error)
{
    (void)backend;
    (void)error;
    const int width = surface->width - abs(dx), height = surface->height - abs(dy);
    if (width > 0 && height > 0) {
        const Field *field = memory_surface_field(surface);
        const Field to = field_part(field, dx > 0 ? dx : 0, dy > 0 ? dy : 0, width, height);
        const Field from = field_part(field, dx < 0 ? -dx : 0, dy < 0 ? -dy : 0, width, height);
        field_copy(&to, &from);
    }
    return true;
}

bool memory_surface_read(Backend *backend, const Surface *surface, const Field *field, Error *error)
{
    (void)backend;
    (void)error;
    const Field from = field_part(memory_surface_field(surface), 0, 0, field->width, field->height);
    field_copy(field, &from);
    return true;
}

void memory_surface_place(const Placement *to, int i, int j, const Field *samples)
{
    const Field *field = memory_surface_field(to->surface);
    const int x = to->x + i * to->step, y = to->y + j * to->step;
    if (to->step == 1) {
        const Field part = field_part(field, x, y, samples->width, samples->height);
        field_copy(&part, samples);
        return;
    }
    for (int row = 0; row < samples->height; row++)
        for (int column = 0; column < samples->width; column++)
            field_set(field, x + column * to->step, y + row * to->step,
                      field_get(samples, column, row));
}

typedef struct ColorJob {
    ColorRows *rows;
    const Coloring *coloring;
    Surface *const *surfaces;
    int count, step;
    const Image *image;
} ColorJob;

enum { BAND = 16 };

static void color_band(void *context, int64_t task, int worker)
{
    (void)worker;
    const ColorJob *job = context;
    const int top = (int)task * BAND, left = job->image->height - top;
    const Image band = image_part(job->image, 0, top, job->image->width, left < BAND ? left : BAND);
    Field *fields = allocate((size_t)job->count, sizeof *fields);
    for (int k = 0; k < job->count; k++) {
        const Field *whole = memory_surface_field(job->surfaces[k]);
        fields[k] =
            field_part(whole, 0, top * job->step, whole->width, (band.height - 1) * job->step + 1);
    }
    job->rows(job->coloring, fields, job->count, job->step, &band);
    free(fields);
}

void memory_surface_color(Backend *backend, ColorRows *rows, const Coloring *coloring,
                          Surface *const *surfaces, int count, int step, const Image *image)
{
    ColorJob job = {rows, coloring, surfaces, count, step, image};
    pool_run(backend->pool, (image->height + BAND - 1) / BAND, color_band, &job);
}

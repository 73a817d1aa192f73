/* inside/fill.h for a surface on the device: its samples go to the processor and back. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "gpu/ops.h"
#include "inside/fill.h"

typedef struct Visit {
    const Plan *plan;
    Region region;
    Placement to;
    Field field; /* the surface, as far as the region reaches */
    const Control *control;
} Visit;

static void fill_row(void *context, int64_t row, int worker)
{
    (void)worker;
    const Visit *visit = context;
    const Placement *to = &visit->to;
    const Region part = region_part(visit->region, 0, (int)row, visit->region.width, 1);
    const int y = to->y + (int)row * to->step;
    int32_t *count = allocate((size_t)part.width, sizeof *count);
    float *planes = allocate(3 * (size_t)part.width, sizeof *planes), *a = planes + part.width;
    const Field own = {part.width, 1, (size_t)part.width, count, planes, a, a + part.width};
    for (int i = 0; i < part.width; i++)
        field_set(&own, i, 0, field_get(&visit->field, to->x + i * to->step, y));
    inside_fill(visit->plan, &part, &own, visit->control);
    for (int i = 0; i < part.width; i++)
        field_set(&visit->field, to->x + i * to->step, y, field_get(&own, i, 0));
    free(planes);
    free(count);
}

static void write_back(const Visit *visit)
{
    const Placement *to = &visit->to;
    const int width = visit->field.width - to->x, height = visit->field.height - to->y;
    const bool detailed = to->surface->detail != DETAIL_NONE;
    const size_t size = detailed ? sizeof(Sample) : sizeof(Sample) / 2;
    uint8_t *texels = reallocate(NULL, (size_t)width * (size_t)height, size), *at = texels;
    for (int y = to->y; y < visit->field.height; y++)
        for (int x = to->x; x < visit->field.width; x++, at += size) {
            const Sample sample = field_get(&visit->field, x, y);
            memcpy(at, &sample, size);
        }
    glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, ((const GpuSurface *)to->surface)->texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, to->x, to->y, width, height,
                    detailed ? GL_RGBA_INTEGER : GL_RG_INTEGER, GL_UNSIGNED_INT, texels);
    glBindTexture(GL_TEXTURE_2D, 0);
    free(texels);
}

bool gpu_fill_inside(Gpu *gpu, const Plan *plan, Region region, Placement to, Control *control,
                     Error *error)
{
    if (region.width == 0 || region.height == 0)
        return true;
    Visit visit = {plan, region, to, .control = control};
    const bool read =
        field_init(&visit.field, to.x + (region.width - 1) * to.step + 1,
                   to.y + (region.height - 1) * to.step + 1, to.surface->detail, error) &&
        gpu_read_later(&gpu->base, to.surface, &visit.field, error) &&
        gpu_collect(&gpu->base, error);
    if (read) {
        /* The back end's own threads may be planning the next frame, or compressing. */
        Pool *pool = pool_new(pool_size(gpu->base.pool));
        pool_run(pool, region.height, fill_row, &visit);
        pool_free(pool);
        write_back(&visit);
    }
    field_free(&visit.field);
    return read && (control_cancelled(control) ? fail_cancelled(error) : gl_check(error));
}

/* Fields as textures, which unlike storage blocks may be as large as any screen. */
#include <assert.h>
#include <stdlib.h>

#include "base/memory.h"
#include "gpu/ops.h"

static GLenum surface_format(const Surface *surface)
{
    return surface->detail == DETAIL_NONE ? GL_RG32UI : GL_RGBA32UI;
}

Surface *gpu_surface_new(Backend *backend, int width, int height, Detail detail, Error *error)
{
    if (width > backend->max_side || height > backend->max_side) {
        error_set(error, ERROR_RUN, "%dx%d is more than this GPU's %d samples a side", width,
                  height, backend->max_side);
        return NULL;
    }
    if (!gpu_enter((Gpu *)backend, error))
        return NULL;
    GpuSurface *surface = allocate(1, sizeof *surface);
    surface->base = (Surface){width, height, detail};
    surface->texture = gpu_texture_new(surface_format(&surface->base), width, height);
    if (gl_check(error))
        return &surface->base;
    gpu_surface_free(backend, &surface->base);
    return NULL;
}

void gpu_surface_free(Backend *backend, Surface *surface)
{
    Error ignored;
    if (surface && gpu_enter((Gpu *)backend, &ignored))
        glDeleteTextures(1, &((GpuSurface *)surface)->texture);
    free(surface);
}

void gpu_bind_target(const Gpu *gpu, const Placement *to)
{
    glBindImageTexture(0, ((const GpuSurface *)to->surface)->texture, 0, GL_FALSE, 0, GL_WRITE_ONLY,
                       surface_format(to->surface));
    glUniform3i(gpu_uniform(gpu, "placement"), to->x, to->y, to->step);
    /* Earlier dispatches may have written the same texels. */
    glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
}

bool gpu_shift(Backend *backend, Surface *surface, int dx, int dy, Error *error)
{
    const int width = surface->width - abs(dx), height = surface->height - abs(dy);
    if (width <= 0 || height <= 0 || (dx == 0 && dy == 0))
        return true;
    /* A copy within one texture must not overlap itself. */
    Surface *moved =
        gpu_surface_new(backend, surface->width, surface->height, surface->detail, error);
    if (!moved)
        return false;
    GpuSurface *from = (GpuSurface *)surface, *to = (GpuSurface *)moved;
    glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT);
    glCopyImageSubData(from->texture, GL_TEXTURE_2D, 0, dx < 0 ? -dx : 0, dy < 0 ? -dy : 0, 0,
                       to->texture, GL_TEXTURE_2D, 0, dx > 0 ? dx : 0, dy > 0 ? dy : 0, 0, width,
                       height, 1);
    const GLuint old = from->texture;
    from->texture = to->texture;
    to->texture = old;
    gpu_surface_free(backend, moved);
    return gl_check(error);
}

bool gpu_read_later(Backend *backend, const Surface *surface, const Field *field, Error *error)
{
    assert(field->width <= surface->width && field->height <= surface->height);
    Gpu *gpu = (Gpu *)backend;
    const GpuTarget target = {.field = *field,
                              .texel_size = surface->detail == DETAIL_NONE ? 8 : 16};
    return gpu_enter(gpu, error) &&
           gpu_read_texture(gpu, ((const GpuSurface *)surface)->texture, target, error);
}

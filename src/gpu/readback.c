/* Textures go to a pixel buffer behind a fence, and from there to memory while the device works. */
#include <string.h>

#include "base/integer.h"
#include "gpu/ops.h"

/* Texels at a time. A software renderer copies at once, and fastest within the cache. */
enum { CARD_BAND = 1 << 21, SOFTWARE_BAND = 1 << 17 };

/* Drivers read four channels fastest, and some convert to three very slowly. */
static void unpack_image(const Image *image, const uint8_t *rgba)
{
    const size_t width = (size_t)image->width;
    for (int y = 0; y < image->height; y++) {
        uint8_t *out = image_at(image, 0, y);
        if (image->format == PIXELS_RGBA8)
            memcpy(out, rgba, 4 * width);
        for (size_t x = 0; image->format == PIXELS_RGB8 && x < width; x++)
            memcpy(out + 3 * x, rgba + 4 * x, 3);
        for (size_t x = 0; image->format == PIXELS_RGB16 && x < width; x++)
            memcpy(out + 6 * x, rgba + 8 * x, 6);
        rgba += width * (image->format == PIXELS_RGB16 ? 8 : 4);
    }
}

static void unpack_field(const Field *field, const uint8_t *texels, size_t texel_size)
{
    for (int y = 0; y < field->height; y++) {
        for (int x = 0; x < field->width; x++, texels += texel_size) {
            Sample sample = {0};
            if (texel_size == sizeof sample)
                memcpy(&sample, texels, sizeof sample);
            else
                memcpy(&sample, texels, sizeof sample / 2);
            field_set(field, x, y, sample);
        }
    }
}

static size_t size_of(const GpuTarget *target)
{
    const int64_t texels = (int64_t)target->image.width * target->image.height +
                           (int64_t)target->field.width * target->field.height;
    return (size_t)texels * target->texel_size;
}

static bool unpack(Gpu *gpu, const GpuTarget *target, Error *error)
{
    glBindBuffer(GL_PIXEL_PACK_BUFFER, gpu->pixels.name);
    const uint8_t *texels =
        glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, (GLsizeiptr)size_of(target), GL_MAP_READ_BIT);
    /* What a lost context returns is no pointer to follow. */
    const bool ok =
        gpu_check(gpu, error) && (texels || fail_run(error, "cannot read pixels from the GPU"));
    if (ok) {
        unpack_image(&target->image, texels);
        unpack_field(&target->field, texels, target->texel_size);
    }
    const bool intact = texels && glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    return ok && (intact ? gpu_check(gpu, error) : gpu_lose(gpu, error));
}

bool gpu_collect(Backend *backend, Error *error)
{
    Gpu *gpu = (Gpu *)backend;
    GLsync fence = gpu->pixels_ready;
    gpu->pixels_ready = NULL;
    if (!gpu_enter(gpu, error))
        return false;
    if (!fence)
        return true;
    const bool ok = gpu_await(gpu, fence, NULL, error) && unpack(gpu, &gpu->target, error);
    glDeleteSync(fence);
    return ok;
}

static bool read_band(Gpu *gpu, GLuint texture, int y, GpuTarget band, Error *error)
{
    if (!gpu_collect(&gpu->base, error))
        return false;
    gpu_reserve(&gpu->pixels, GL_PIXEL_PACK_BUFFER, size_of(&band), GL_STREAM_READ);
    if (band.image.pixels)
        gpu_texture_read(gpu, texture, y, band.image.width, band.image.height, GL_RGBA,
                         band.texel_size == 8 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE, NULL);
    else
        gpu_texture_read(gpu, texture, y, band.field.width, band.field.height,
                         band.texel_size == 8 ? GL_RG_INTEGER : GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                         NULL);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    gpu->target = band;
    gpu->pixels_ready = gpu_fence();
    return gpu_check(gpu, error);
}

bool gpu_read_texture(Gpu *gpu, GLuint texture, GpuTarget target, Error *error)
{
    const int width = target.image.width + target.field.width;
    const int height = target.image.height + target.field.height;
    const int rows = (gpu->base.software ? SOFTWARE_BAND : CARD_BAND) / width;
    for (int y = 0; y < height; y += rows) {
        GpuTarget band = target;
        if (target.image.pixels)
            band.image = image_part(&target.image, 0, y, width, least(rows, height - y));
        else
            band.field = field_part(&target.field, 0, y, width, least(rows, height - y));
        if (!read_band(gpu, texture, y, band, error))
            return false;
    }
    return true;
}

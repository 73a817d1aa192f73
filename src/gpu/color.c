/* Coloring on the device, by shaders/color.comp. */
#include "color/srgb.h"
#include "gpu/ops.h"

enum { SOURCES = 16 }; /* textures that any compute shader may read */
enum { GROUP_WIDTH = 32, GROUP_HEIGHT = 8 };

typedef struct Picture {
    GLuint texture;
    GLenum format; /* GL_RGBA8 or GL_RGBA16 */
    int width, height;
} Picture;

static bool use_program(Gpu *gpu, const ShadeParams *params, bool direct, bool carry, Error *error)
{
    Buffer defines = {0};
    shader_define(&defines, "MODE", params->mode);
    shader_define(&defines, "LOOKS", params->looks || params->inner);
    shader_define(&defines, "DIRECT", direct);
    shader_define(&defines, "CARRY", carry);
    shader_define(&defines, "SOURCES", direct ? 1 : SOURCES);
    const bool ok = gpu_use(gpu, &(ShaderSource){"color.comp", defines.text, NULL}, error);
    buffer_free(&defines);
    return ok;
}

static void bind_coloring(Gpu *gpu, const Coloring *coloring, bool direct)
{
    gpu_bind_buffer(&gpu->palette, 0, sizeof coloring->linear + sizeof coloring->direct);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof coloring->linear, coloring->linear);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, sizeof coloring->linear, sizeof coloring->direct,
                    coloring->direct);

    gpu_bind_buffer(&gpu->shade, 1, sizeof coloring->params);
    glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof coloring->params, &coloring->params);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, gpu->shade.name);

    if (!direct) {
        const size_t size = (UINT16_MAX + 1) * sizeof(uint16_t);
        const bool uploaded = gpu->encoding.name != 0;
        gpu_bind_buffer(&gpu->encoding, 1, size);
        if (!uploaded)
            glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, (GLsizeiptr)size, srgb_encoding());
    }
}

static void bind_sources(const Gpu *gpu, Surface *const *surfaces, int count)
{
    for (int k = SOURCES - 1; k >= 0; k--) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)k);
        glBindTexture(GL_TEXTURE_2D, k < count ? ((const GpuSurface *)surfaces[k])->texture : 0);
    }
    glUniform1i(gpu_uniform(gpu, "source_count"), count);
}

static bool draw(Gpu *gpu, const Coloring *coloring, Surface *const *surfaces, int count, int step,
                 const Picture *picture, Error *error)
{
    const bool direct = count == 1 && !coloring->params.lit && picture->format == GL_RGBA8;
    const bool carry = count > SOURCES;
    if (!use_program(gpu, &coloring->params, direct, carry, error))
        return false;
    bind_coloring(gpu, coloring, direct);
    glUniform2i(gpu_uniform(gpu, "size"), picture->width, picture->height);
    glUniform1i(gpu_uniform(gpu, "source_step"), step);
    glUniform1i(gpu_uniform(gpu, "has_detail"), surfaces[0]->detail != DETAIL_NONE);
    glUniform1i(gpu_uniform(gpu, "sixteen_bits"), picture->format == GL_RGBA16);
    glUniform1f(gpu_uniform(gpu, "share"), 1.0F / (float)count);

    const GLuint sums = carry ? gpu_texture_new(GL_RGBA32F, picture->width, picture->height) : 0;
    glBindImageTexture(0, picture->texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, picture->format);
    glBindImageTexture(1, sums, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA32F);
    for (int first = 0; first < count; first += SOURCES) {
        const bool last = count - first <= SOURCES;
        bind_sources(gpu, surfaces + first, last ? count - first : SOURCES);
        glUniform1i(gpu_uniform(gpu, "is_first"), first == 0);
        glUniform1i(gpu_uniform(gpu, "is_last"), last);
        glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
        glDispatchCompute((GLuint)(picture->width + GROUP_WIDTH - 1) / GROUP_WIDTH,
                          (GLuint)(picture->height + GROUP_HEIGHT - 1) / GROUP_HEIGHT, 1);
    }
    bind_sources(gpu, surfaces, 0);
    glDeleteTextures(1, &sums);
    return gl_check(error);
}

bool gpu_color_texture(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                       int count, int step, unsigned texture, int width, int height, Error *error)
{
    Gpu *gpu = (Gpu *)backend;
    const Picture picture = {texture, GL_RGBA8, width, height};
    if (!gpu_enter(gpu, error) || !draw(gpu, coloring, surfaces, count, step, &picture, error))
        return false;
    /* The owner may sample it, blit it or read it. */
    glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT |
                    GL_TEXTURE_UPDATE_BARRIER_BIT);
    return gpu_finish(gpu, error);
}

bool gpu_color_later(Backend *backend, const Coloring *coloring, Surface *const *surfaces,
                     int count, int step, const Image *image, Error *error)
{
    Gpu *gpu = (Gpu *)backend;
    if (!gpu_enter(gpu, error))
        return false;
    const GLenum format = image->format == PIXELS_RGB16 ? GL_RGBA16 : GL_RGBA8;
    const Picture picture = {gpu_texture_new(format, image->width, image->height), format,
                             image->width, image->height};
    const GpuTarget target = {.image = *image, .texel_size = format == GL_RGBA16 ? 8 : 4};
    const bool ok = gl_check(error) &&
                    draw(gpu, coloring, surfaces, count, step, &picture, error) &&
                    gpu_read_texture(gpu, picture.texture, target, error);
    glDeleteTextures(1, &picture.texture);
    return ok;
}

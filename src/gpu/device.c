#include "gpu/device.h"

#include <stdlib.h>

#include "base/memory.h"

bool gpu_enter(Gpu *gpu, Error *error)
{
    if (gpu->lost)
        return gpu_lose(gpu, error);
    return !gpu->headless.context || headless_enter(&gpu->headless, error);
}

bool gpu_use_watched(Gpu *gpu, const ShaderSource *source, const Control *control, Error *error)
{
    gpu->program = programs_find(gpu->programs, source, control, error);
    if (gpu->program)
        glUseProgram(gpu->program->name);
    return gpu->program;
}

bool gpu_use(Gpu *gpu, const ShaderSource *source, Error *error)
{
    return gpu_use_watched(gpu, source, NULL, error);
}

GLint gpu_uniform(const Gpu *gpu, const char *name)
{
    return glGetUniformLocation(gpu->program->name, name);
}

bool gpu_uses_doubles(const Plan *plan)
{
    return plan->precision == PRECISION_F64 || plan->precision == PRECISION_DEEP ||
           plan->precision == PRECISION_WIDE;
}

void gpu_set_real(const Gpu *gpu, const Plan *plan, const char *name, double value)
{
    if (gpu_uses_doubles(plan))
        glUniform1d(gpu_uniform(gpu, name), value);
    else
        glUniform1f(gpu_uniform(gpu, name), (float)value);
}

void gpu_set_pairs(const Gpu *gpu, const Plan *plan, const char *name, const Complex *values,
                   int count)
{
    if (gpu_uses_doubles(plan)) {
        glUniform2dv(gpu_uniform(gpu, name), count, (const GLdouble *)values);
        return;
    }
    float(*rounded)[2] = allocate((size_t)count, sizeof *rounded);
    for (int k = 0; k < count; k++) {
        rounded[k][0] = (float)values[k].re;
        rounded[k][1] = (float)values[k].im;
    }
    glUniform2fv(gpu_uniform(gpu, name), count, (const GLfloat *)rounded);
    free(rounded);
}

void gpu_reserve(GpuBuffer *buffer, GLenum target, size_t size, GLenum usage)
{
    if (!buffer->name)
        glGenBuffers(1, &buffer->name);
    glBindBuffer(target, buffer->name);
    if (buffer->size < size) {
        glBufferData(target, (GLsizeiptr)size, NULL, usage);
        buffer->size = size;
    }
}

void gpu_bind_buffer(GpuBuffer *buffer, int binding, size_t size)
{
    gpu_reserve(buffer, GL_SHADER_STORAGE_BUFFER, size, GL_DYNAMIC_COPY);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, (GLuint)binding, buffer->name);
}

/* llvmpipe compiles each shader anew for textures with a side that is a power of two. */
static int uneven_side(int side)
{
    return side < 3 ? 3 : side | 1;
}

GLuint gpu_texture_new(GLenum format, int width, int height)
{
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, uneven_side(width), uneven_side(height));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

void gpu_texture_read(const Gpu *gpu, GLuint texture, int y, int width, int height, GLenum format,
                      GLenum type, void *pixels)
{
    glMemoryBarrier(GL_FRAMEBUFFER_BARRIER_BIT);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, gpu->framebuffer);
    glFramebufferTexture(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, y, width, height, format, type, pixels);
    glFramebufferTexture(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 0, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
}

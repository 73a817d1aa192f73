#include "gpu/device.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

bool gpu_enter(Gpu *gpu, Error *error)
{
    return !gpu->headless.context || headless_enter(&gpu->headless, error);
}

/* The program with this key, or else the entry to replace. */
static GpuProgram *find_program(Gpu *gpu, const char *key)
{
    GpuProgram *oldest = gpu->programs;
    for (GpuProgram *program = gpu->programs; program < gpu->programs + GPU_PROGRAMS; program++) {
        if (program->key && strcmp(program->key, key) == 0)
            return program;
        if (program->last_use < oldest->last_use)
            oldest = program;
    }
    glDeleteProgram(oldest->name);
    free(oldest->key);
    *oldest = (GpuProgram){0};
    return oldest;
}

bool gpu_use(Gpu *gpu, const ShaderSource *source, Error *error)
{
    Buffer key = {0};
    buffer_printf(&key, "%s\n%s\n%s", source->name, source->defines ? source->defines : "",
                  source->generated ? source->generated : "");
    GpuProgram *program = find_program(gpu, key.text);
    if (!program->name && (program->name = shader_link(source, 1, error)) != 0)
        program->key = buffer_take(&key);
    buffer_free(&key);
    if (!program->name)
        return false;
    program->last_use = ++gpu->uses;
    gpu->program = program;
    glUseProgram(program->name);
    return true;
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

void gpu_bind_buffer(GpuBuffer *buffer, int binding, size_t size)
{
    if (!buffer->name)
        glGenBuffers(1, &buffer->name);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, (GLuint)binding, buffer->name);
    if (buffer->size < size) {
        glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)size, NULL, GL_DYNAMIC_COPY);
        buffer->size = size;
    }
}

bool gpu_wait(Error *error)
{
    glFinish();
    return gl_check(error);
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

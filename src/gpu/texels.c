#include "gpu/texels.h"

#include <assert.h>
#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"

enum { UPLOAD_TEXELS = 1 << 14 }; /* at a time */

Texel texel_of(const Plan *plan, Complex value)
{
    if (gpu_uses_doubles(plan))
        return (Texel){.doubles = {value.re, value.im}};
    const float re = (float)value.re, im = (float)value.im;
    return (Texel){.floats = {re, im, (float)(value.re - re), (float)(value.im - im)}};
}

void gpu_set_numbers(const Gpu *gpu, const Plan *plan, const char *name, const Complex *values,
                     int count)
{
    Texel *texels = allocate((size_t)count, sizeof *texels);
    for (int k = 0; k < count; k++)
        texels[k] = texel_of(plan, values[k]);
    glUniform4uiv(gpu_uniform(gpu, name), count, (const GLuint *)texels);
    free(texels);
}

void gpu_bind_deep(const Gpu *gpu, const Plan *plan, const DeepGrid *grid, const Region *region)
{
    const Complex origin = {region->dx + 0.5 - plan->grid.width / 2.0,
                            region->dy + 0.5 - plan->grid.height / 2.0};
    gpu_set_numbers(gpu, plan, "deep_origin", &origin, 1);
    gpu_set_numbers(gpu, plan, "deep_center", &grid->center, 1);
    gpu_set_numbers(gpu, plan, "deep_right", &grid->right, 1);
    gpu_set_numbers(gpu, plan, "deep_down", &grid->down, 1);
}

static bool upload(const Gpu *gpu, GpuTable *table, const Plan *plan, int64_t count,
                   TexelSource *source, Error *error)
{
    if (count > gpu->limits.texels)
        return fail_input(error,
                          "the reference orbit needs a table of %lld entries, and this GPU holds "
                          "%d: lower --iterations, or use --backend cpu",
                          (long long)count, gpu->limits.texels);
    glDeleteTextures(1, &table->texture);
    *table = (GpuTable){0};
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)((size_t)(count + 1) * sizeof(Texel)), NULL,
                 GL_STATIC_DRAW);
    const bool ok = gl_check(error);

    Texel *texels = allocate(UPLOAD_TEXELS, sizeof *texels);
    for (int64_t first = 0; ok && first < count; first += UPLOAD_TEXELS) {
        const int length = (int)least(count - first, UPLOAD_TEXELS);
        for (int k = 0; k < length; k++)
            texels[k] = source(plan, (int32_t)first + k);
        glBufferSubData(GL_TEXTURE_BUFFER, (GLintptr)((size_t)first * sizeof *texels),
                        (GLsizeiptr)((size_t)length * sizeof *texels), texels);
    }
    free(texels);
    if (ok) {
        glGenTextures(1, &table->texture);
        glBindTexture(GL_TEXTURE_BUFFER, table->texture);
        glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32UI, buffer);
        table->serial = plan->serial;
    }
    glDeleteBuffers(1, &buffer); /* it lives on with its texture */
    return ok;
}

bool gpu_bind_texels(Gpu *gpu, const Plan *plan, int unit, int64_t count, TexelSource *source,
                     Error *error)
{
    assert(unit > 0 && unit < GPU_IMAGES);
    GpuTable *table = &gpu->tables[unit];
    if (table->serial != plan->serial && !upload(gpu, table, plan, count, source, error))
        return false;
    glBindImageTexture((GLuint)unit, table->texture, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA32UI);
    return true;
}

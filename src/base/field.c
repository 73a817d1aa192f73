#include "base/field.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

bool field_init(Field *field, int width, int height, Detail detail, Error *error)
{
    assert(width > 0 && height > 0);
    const size_t samples = (size_t)width * (size_t)height;
    const size_t bytes = samples * sizeof(float) * (detail == DETAIL_NONE ? 2 : 4);
    *field = (Field){width, height, (size_t)width, .count = try_allocate_large(bytes)};
    if (!field->count)
        return fail_run(error, "out of memory: a %dx%d field needs %zu MB", width, height,
                        bytes >> 20);
    field->fraction = (float *)(field->count + samples);
    if (detail != DETAIL_NONE) {
        field->a = field->fraction + samples;
        field->b = field->a + samples;
    }
    return true;
}

void field_free(Field *field)
{
    free(field->count);
    *field = (Field){0};
}

Field field_part(const Field *field, int x, int y, int width, int height)
{
    assert(x >= 0 && y >= 0 && x + width <= field->width && y + height <= field->height);
    const size_t at = (size_t)y * field->stride + (size_t)x;
    return (Field){.width = width,
                   .height = height,
                   .stride = field->stride,
                   .count = field->count + at,
                   .fraction = field->fraction + at,
                   .a = field->a ? field->a + at : NULL,
                   .b = field->b ? field->b + at : NULL};
}

void field_copy(const Field *to, const Field *from)
{
    assert(to->width == from->width && to->height == from->height);
    const bool upwards = (uintptr_t)to->count > (uintptr_t)from->count;
    const size_t bytes = (size_t)to->width * sizeof(float);
    for (int i = 0; i < to->height; i++) {
        const size_t row = (size_t)(upwards ? to->height - 1 - i : i);
        const size_t target = row * to->stride, source = row * from->stride;
        memmove(to->count + target, from->count + source, bytes);
        memmove(to->fraction + target, from->fraction + source, bytes);
        if (to->a && from->a) {
            memmove(to->a + target, from->a + source, bytes);
            memmove(to->b + target, from->b + source, bytes);
        }
    }
}

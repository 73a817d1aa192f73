/* Text that grows. Start from {0}. Numbers are written the same way in every locale. */
#pragma once

#include <stddef.h>

#include "base/error.h"

typedef struct Buffer {
    char *text; /* NUL-terminated once anything was added */
    size_t length, capacity;
} Buffer;

void buffer_add(Buffer *buffer, const char *text);
void buffer_add_bytes(Buffer *buffer, const void *bytes, size_t length);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* The text so far, never NULL. */
static inline const char *buffer_text(const Buffer *buffer)
{
    return buffer->text ? buffer->text : "";
}

/* Hands the text, never NULL, to the caller to free, and leaves the buffer empty. */
char *buffer_take(Buffer *buffer);
void buffer_free(Buffer *buffer);

/* Fields written strip by strip as NumPy arrays, format 1.0, of shape (height, width). */
#pragma once

#include "io/fields.h"

typedef struct NpyWriter NpyWriter;

NpyWriter *npy_open(const char *path, FieldKind kind, int width, int height, Error *error);

/* A FieldSink, whose context is the NpyWriter. */
bool npy_write(void *writer, const Field *strip, Error *error);

/* Each frees the writer. Discarding accepts NULL. */
bool npy_commit(NpyWriter *writer, Error *error);
void npy_discard(NpyWriter *writer);

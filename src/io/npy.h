/* Fields written strip by strip as NumPy arrays, format 1.0, of shape (height, width). */
#pragma once

#include "base/field.h"

typedef enum FieldKind {
    FIELD_COUNT,      /* int32; -1 where there is none */
    FIELD_SMOOTH,     /* float64: the continuous count, or -1 */
    FIELD_DISTANCE,   /* float32, in pixels; 0 inside. Needs DETAIL_DISTANCE. */
    FIELD_ROOT,       /* int32: the root's index; -1 undecided, -2 in a cycle. Needs DETAIL_ROOT. */
    FIELD_FINAL,      /* complex64: the orbit's last point. Needs DETAIL_POINT. */
    FIELD_PERIOD,     /* int32: 0 where there is a count, -1 undecided. Needs DETAIL_PERIOD. */
    FIELD_MULTIPLIER, /* complex64; 0 where there is no period. Needs DETAIL_MULTIPLIER. */
} FieldKind;

extern const char *const field_names[];

typedef struct NpyWriter NpyWriter;

NpyWriter *npy_open(const char *path, FieldKind kind, int width, int height, Error *error);

/* A FieldSink, whose context is the NpyWriter. */
bool npy_write(void *writer, const Field *strip, Error *error);

/* Each frees the writer. Discarding accepts NULL. */
bool npy_commit(NpyWriter *writer, Error *error);
void npy_discard(NpyWriter *writer);

/* The numbers that users can ask for, one a pixel. */
#pragma once

#include "base/field.h"

typedef enum FieldKind {
    FIELD_COUNT,      /* int32; -1 where there is none */
    FIELD_SMOOTH,     /* float64: the continuous count, or -1 */
    FIELD_DISTANCE,   /* float32, in pixels; 0 inside */
    FIELD_ROOT,       /* int32: the root's index; -1 undecided, -2 in a cycle */
    FIELD_FINAL,      /* complex64: the orbit's last point */
    FIELD_PERIOD,     /* int32: 0 where there is a count, -1 undecided */
    FIELD_MULTIPLIER, /* complex64; 0 where there is no period */
} FieldKind;

extern const char *const field_names[];

/* What a plan must compute for it. */
Detail field_detail(FieldKind kind);

/* As NumPy names it, such as "i4"; the digit is its size. */
const char *field_type(FieldKind kind);
size_t field_size(FieldKind kind);

/* In the machine's byte order. Returns its size. */
size_t field_store(FieldKind kind, Sample sample, void *to);

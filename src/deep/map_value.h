/* A map's program on one sample, with a bound on what rounding does to each value. */
#pragma once

#include "deep/map.h"

typedef struct MapValue {
    Scaled value;
    Scaled error; /* in roundings of 1; not kept for tangents */
} MapValue;

/* `values` has one for each order, and the caller has set the inputs. */
void map_evaluate(const MapProgram *program, const Scaled *known, MapValue *values);

/*
 * The option `ranges`: which entry of the palette a whole number takes under coloring indexed. It
 * lists "FROM:FIRST[-LAST][/WIDTH]". From FROM on, each WIDTH numbers take the next of the entries
 * FIRST to LAST, and round again. Numbers before the first range take its first entry.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum { RANGES_MAX = 512 };

/* Laid out as an ivec4. */
typedef struct Range {
    int32_t from, first, entries, width;
} Range;

/* Fills up to RANGES_MAX ranges and returns how many; 0 after a refusal. */
int ranges_parse(const char *text, Range *ranges, Error *error);

/* Without ranges, a number is its own entry. shaders/shade.glsl has the twin of this. */
static inline int32_t ranges_entry(const Range *ranges, int count, int32_t number)
{
    if (count == 0)
        return number;
    int at = 0;
    for (int stride = RANGES_MAX / 2; stride > 0; stride /= 2)
        at += at + stride < count && ranges[at + stride].from <= number ? stride : 0;
    const Range range = ranges[at];
    const uint32_t beyond = number > range.from ? (uint32_t)number - (uint32_t)range.from : 0;
    return range.first + (int32_t)(beyond / (uint32_t)range.width % (uint32_t)range.entries);
}

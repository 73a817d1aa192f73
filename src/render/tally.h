/* The samples of one pixel under `--samples auto`: whether it needs more, where, and their mean. */
#pragma once

#include "base/image.h"
#include "plan/spots.h"

enum { TALLY_MOST_SPOTS = 16 };

/* How many samples are spent. All but the last are in levels of 255. */
typedef struct Thrift {
    int rough, very_rough; /* pixels that get one spot at first, and two */
    float tolerance;       /* spots double until the mean's standard error is within this */
    int most_spots;
} Thrift;

/* The eye forgives a still the noise that shimmers in a film. */
extern const Thrift thrift_of_stills, thrift_of_films;

typedef struct Tally {
    int32_t x, y;
    int32_t spots, wanted;    /* taken so far, and after the next round */
    float sum[4], squares[4]; /* of red, green and blue in linear light; the fourth is unused */
} Tally;

/*
 * How far each of `width` RGBA8 pixels lies from the mean of two opposite neighbors: the most over
 * channels and directions, in levels. Rows have a pixel before their first and after their last.
 */
void tally_roughness(const uint8_t *above, const uint8_t *row, const uint8_t *below, int width,
                     uint8_t *roughness);

/* The first of `count` pixels that is rough enough to get more samples, or `count`. */
int tally_next_rough(const Thrift *thrift, const uint8_t *roughness, int count);

/* For such a pixel, with its first sample. */
Tally tally_begin(const Thrift *thrift, int x, int y, const uint8_t rgba[4], int roughness);

/* Adds the samples of the spots that were wanted, as RGBA8, and decides on the next round. */
void tally_add(const Thrift *thrift, Tally *tally, const uint8_t *rgba);

/* Spot `index` of a pixel. The first 1, 2, 4, 8 and 16 are lattices, each within the next. */
Spot tally_spot(int x, int y, int index);

/* The mean in linear light, from 0 to 1. */
void tally_mean(const Tally *tally, float linear[3]);

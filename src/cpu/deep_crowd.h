/* Samples that stand at one place on the reference orbit, packed side by side in columns. */
#pragma once

#include "cpu/deep_scaled.h"
#include "cpu/kernel.h"

enum {
    CROWD_SAMPLES = CPU_TILE_SAMPLES,
    /* Vectors run past the last sample. An odd number of cache lines keeps columns from aliasing.
     */
    CROWD_SLOTS = CROWD_SAMPLES + 72,
};

/* What a sample carries along with its delta. */
typedef enum Carry {
    CARRY_NOTHING,
    CARRY_SLOPE, /* dz / dpixel */
    CARRY_DISC,  /* the radius of a disc about z that holds the image of the first such disc */
} Carry;

typedef struct Column {
    double re[CROWD_SLOTS], im[CROWD_SLOTS], exponent[CROWD_SLOTS];
} Column;

typedef struct Crowd {
    Column delta, carried;
    double dc_re[CROWD_SLOTS], dc_im[CROWD_SLOTS]; /* in DeepGrid's units */
    int32_t id[CROWD_SLOTS];
    int count;
} Crowd;

/* One lane of a ScaledPair. */
typedef struct Entry {
    double re, im, exponent;
} Entry;

static inline Entry column_get(const Column *column, int at)
{
    return (Entry){column->re[at], column->im[at], column->exponent[at]};
}

static inline void column_put(Column *column, int at, Entry entry)
{
    column->re[at] = entry.re;
    column->im[at] = entry.im;
    column->exponent[at] = entry.exponent;
}

static inline Scaled entry_scaled(Entry entry)
{
    const double exponent = entry.exponent < SCALED_MOST ? entry.exponent : SCALED_MOST;
    return scaled_make((Complex){entry.re, entry.im}, (int32_t)exponent);
}

SIMD_INLINE ScaledPair column_load(const Column *column, int at)
{
    return (ScaledPair){{wide_load(column->re + at), wide_load(column->im + at)},
                        wide_load(column->exponent + at)};
}

/* Normalizes the value, and stores its lanes that fall before `end`. */
SIMD_INLINE void column_store(Column *column, int at, int end, ScaledPair value)
{
    value = scaled_pair_normalize(value.mantissa, value.exponent);
    if (end - at < LANES) {
        const Mask within = to_wide(lane_numbers()) < (double)(end - at);
        const ScaledPair old = column_load(column, at);
        value.mantissa = pair_select(within, value.mantissa, old.mantissa);
        value.exponent = wide_select(within, value.exponent, old.exponent);
    }
    wide_store(column->re + at, value.mantissa.re);
    wide_store(column->im + at, value.mantissa.im);
    wide_store(column->exponent + at, value.exponent);
}

SIMD_INLINE Pair crowd_dc(const Crowd *crowd, int at)
{
    return (Pair){wide_load(crowd->dc_re + at), wide_load(crowd->dc_im + at)};
}

/* A bit for each of the first `count` lanes, of up to 32. */
static inline unsigned first_lanes(int count)
{
    return count >= 32 ? ~0U : (1U << count) - 1;
}

/* Gives the slots that vectors reach beyond the samples ordinary numbers to work on. */
static inline void crowd_pad(Crowd *crowd)
{
    for (int at = crowd->count; at < crowd->count + 4 * LANES; at++) {
        column_put(&crowd->delta, at, (Entry){0, 0, SCALED_LEAST});
        column_put(&crowd->carried, at, (Entry){0, 0, SCALED_LEAST});
        crowd->dc_re[at] = crowd->dc_im[at] = 0;
    }
}

SIMD_INLINE void crowd_copy(Carry carry, Crowd *crowd, int to, int from)
{
    column_put(&crowd->delta, to, column_get(&crowd->delta, from));
    if (carry != CARRY_NOTHING)
        column_put(&crowd->carried, to, column_get(&crowd->carried, from));
    crowd->dc_re[to] = crowd->dc_re[from];
    crowd->dc_im[to] = crowd->dc_im[from];
    crowd->id[to] = crowd->id[from];
}

/* Slots whose samples have left, in rising order. */
typedef struct Holes {
    int count;
    int16_t slots[CROWD_SAMPLES];
} Holes;

static inline void holes_add(Holes *holes, int at, unsigned lanes)
{
    for (; lanes; lanes &= lanes - 1)
        holes->slots[holes->count++] = (int16_t)(at + __builtin_ctz(lanes));
}

/*
 * Closes the holes of a group that ends at `end`, and returns its new end. The samples beyond it,
 * whose order does not matter, stay next to it.
 */
static __attribute__((noinline)) int crowd_close(Carry carry, Crowd *crowd, Holes *holes, int end)
{
    int count = crowd->count;
    for (int k = holes->count - 1; k >= 0; k--) {
        if (holes->slots[k] != --end)
            crowd_copy(carry, crowd, holes->slots[k], end);
        if (--count != end)
            crowd_copy(carry, crowd, end, count);
    }
    holes->count = 0;
    crowd->count = count;
    return end;
}

/* The least and greatest exponent of delta. */
typedef struct Extremes {
    double lowest, highest;
} Extremes;

/* Of the samples from `first` on, of which there is at least one. */
SIMD_INLINE Extremes crowd_extremes(const Crowd *crowd, int first)
{
    const double *exponent = crowd->delta.exponent;
    const int end = crowd->count;
    Extremes extremes = {exponent[first], exponent[first]};
    double lows[LANES], highs[LANES];
    const double *low = exponent + first, *high = low;
    int count = end - first;
    if (count > LANES) {
        Wide lowest = wide_load(exponent + end - LANES), highest = lowest;
        for (int at = first; at < end - LANES; at += LANES) {
            lowest = wide_min(lowest, wide_load(exponent + at));
            highest = wide_max(highest, wide_load(exponent + at));
        }
        wide_store(lows, lowest);
        wide_store(highs, highest);
        low = lows;
        high = highs;
        count = LANES;
    }
    for (int k = 0; k < count; k++) {
        extremes.lowest = low[k] < extremes.lowest ? low[k] : extremes.lowest;
        extremes.highest = high[k] > extremes.highest ? high[k] : extremes.highest;
    }
    return extremes;
}

/* A bit for each of up to 32 samples from `at`, and before `end`, whose exponent is below `bound`.
 */
SIMD_INLINE unsigned crowd_below(const Crowd *crowd, int at, int end, double bound)
{
    unsigned bits = 0;
    UNROLL
    for (int k = 0; k < 32; k += LANES)
        bits |= mask_bits(wide_load(crowd->delta.exponent + at + k) < bound) << k;
    return bits & first_lanes(end - at);
}

/*
 * Among the samples from `first` on, puts first those whose delta has an exponent below `bound`,
 * and returns where the others begin.
 */
static __attribute__((noinline)) int crowd_partition(Carry carry, Crowd *crowd, int first,
                                                     double bound)
{
    const int end = crowd->count, spare = CROWD_SLOTS - 1;
    int middle = first;
    for (int at = first; at < end; at += 32)
        middle += __builtin_popcount(crowd_below(crowd, at, end, bound));

    unsigned smaller = 0;
    for (int at = first, other = middle - 32; at < middle; at += 32) {
        unsigned larger = ~crowd_below(crowd, at, middle, bound) & first_lanes(middle - at);
        for (; larger; larger &= larger - 1, smaller &= smaller - 1) {
            while (!smaller)
                smaller = crowd_below(crowd, other += 32, end, bound);
            const int left = at + __builtin_ctz(larger), right = other + __builtin_ctz(smaller);
            crowd_copy(carry, crowd, spare, left);
            crowd_copy(carry, crowd, left, right);
            crowd_copy(carry, crowd, right, spare);
        }
    }
    return middle;
}

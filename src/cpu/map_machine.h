/*
 * Runs a deep/map_program.h on a batch of samples, in doubles or with an exponent for each value.
 * The two round alike, so no pixel depends on which its batch took.
 */
#pragma once

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "cpu/elementary.h"
#include "deep/map.h"

enum { BATCH = 64 };

/* number/scaled.h's numbers. The exponents are whole, and only read where the batch has them. */
typedef struct Ranged {
    Pair value;
    Wide exponent;
} Ranged;

typedef struct Column {
    _Alignas(64) double re[BATCH];
    double im[BATCH], exponent[BATCH];
} Column;

SIMD_INLINE Wide wide_power_of_two(Wide exponent)
{
    return (Wide)((WideBits)(wide_clamp(exponent, 1023) + (0x1p52 + 1023)) << 52);
}

SIMD_INLINE Ranged ranged_make(Pair value, Wide exponent)
{
    const WideBits field = (WideBits)pair_extent(value) >> 52;
    const Wide shift = (Wide)(field | (WideBits)wide_set(0x1p52)) - (0x1p52 + 1023);
    const Wide sum = wide_min(exponent + shift, wide_set(SCALED_MOST));
    const Mask zero = (shift == -1023) | (sum <= SCALED_LEAST);
    return (Ranged){pair_scale(value, (Wide)(~zero & (Mask)wide_power_of_two(-shift))),
                    wide_select(zero, wide_set(SCALED_LEAST), sum)};
}

SIMD_INLINE Ranged ranged_set(Scaled a)
{
    return (Ranged){pair_set(scaled_mantissa(a)), wide_set(a.exponent)};
}

SIMD_INLINE Pair ranged_in_units(Ranged a, Wide exponent)
{
    return pair_scale(a.value, wide_power_of_two(a.exponent - exponent));
}

/* The operands need not be normalized. */
SIMD_INLINE Ranged ranged_add(Ranged a, Ranged b)
{
    const Wide top = wide_max(a.exponent, b.exponent);
    return ranged_make(pair_add(ranged_in_units(a, top), ranged_in_units(b, top)), top);
}

SIMD_INLINE Wide wide_sign(Wide x)
{
    const Mask one = (Mask)wide_set(1);
    return (Wide)((x > 0) & one) - (Wide)((x < 0) & one);
}

/* MAP_EVEN over a^2, or MAP_ODD over a^3, from a^2. */
SIMD_INLINE Pair series_factor(MapOp op, Pair square)
{
    const Series series = op == MAP_EVEN ? SERIES_EVEN : SERIES_ODD;
    Pair sum = pair_set((Complex){series_coefficient(series, MAP_SERIES_TERMS), 0});
    UNROLL
    for (int k = MAP_SERIES_TERMS - 1; k > 0; k--) {
        sum = pair_mul(sum, square);
        sum.re += series_coefficient(series, k);
    }
    return sum;
}

SIMD_INLINE Pair pair_elementary(MapOp op, Pair a)
{
    const Pair swapped = {a.im, a.re}, circle = pair_circle(swapped); /* sin and cos of a.im */
    if (op == MAP_EXP)
        return pair_scale((Pair){circle.im, circle.re}, pair_grow(a).re);
    const Pair hyperbola = pair_hyperbola(swapped); /* cosh and sinh of a.re */
    return op == MAP_SINH ? (Pair){hyperbola.im * circle.im, hyperbola.re * circle.re}
                          : (Pair){hyperbola.re * circle.im, hyperbola.im * circle.re};
}

SIMD_INLINE Pair operate_plain(MapOp op, Pair a, Pair b, Pair c)
{
    switch (op) {
    case MAP_NEG:
        return (Pair){-a.re, -a.im};
    case MAP_CONJ:
        return (Pair){a.re, -a.im};
    case MAP_RE:
    case MAP_IM:
        return (Pair){op == MAP_RE ? a.re : a.im, wide_set(0)};
    case MAP_EVEN:
        return pair_mul(pair_square(a), series_factor(op, pair_square(a)));
    case MAP_ODD:
        return pair_mul(pair_mul(pair_square(a), a), series_factor(op, pair_square(a)));
    case MAP_ADD:
        return pair_add(a, b);
    case MAP_SUB:
        return pair_sub(a, b);
    case MAP_MUL:
        return pair_mul(a, b);
    case MAP_MUL_ADD:
        return pair_add(pair_mul(a, b), c);
    case MAP_DIV:
        return pair_quotient(a, b);
    case MAP_KINK: {
        /* |sum| - sum sign a, which is the same and takes less. */
        const Wide sum = a.re + b.re;
        return (Pair){wide_abs(sum) - sum * wide_sign(a.re), wide_set(0)};
    }
    case MAP_KINK_SLOPE:
        return (Pair){wide_sign(a.re + b.re) - wide_sign(a.re), wide_set(0)};
    default:
        return pair_elementary(op, a);
    }
}

/* For the operations of perturbed programs. */
SIMD_INLINE Ranged operate_ranged(MapOp op, Ranged a, Ranged b, Ranged c)
{
    switch (op) {
    case MAP_EVEN:
    case MAP_ODD: {
        const Ranged square = {pair_square(a.value), 2 * a.exponent};
        const Pair first = op == MAP_EVEN ? square.value : pair_mul(square.value, a.value);
        return ranged_make(pair_mul(first, series_factor(op, ranged_in_units(square, wide_set(0)))),
                           (op == MAP_EVEN ? 2 : 3) * a.exponent);
    }
    case MAP_ADD:
        return ranged_add(a, b);
    case MAP_SUB:
        return ranged_add(a, (Ranged){{-b.value.re, -b.value.im}, b.exponent});
    case MAP_MUL:
        return ranged_make(pair_mul(a.value, b.value), a.exponent + b.exponent);
    case MAP_MUL_ADD:
        return ranged_add((Ranged){pair_mul(a.value, b.value), a.exponent + b.exponent}, c);
    case MAP_DIV:
        return ranged_make(pair_quotient(a.value, b.value), a.exponent - b.exponent);
    case MAP_KINK:
    case MAP_KINK_SLOPE: {
        const Ranged sum = ranged_add(a, b);
        const Wide slope = wide_sign(sum.value.re) - wide_sign(a.value.re);
        return op == MAP_KINK ? ranged_make(pair_scale(sum.value, slope), sum.exponent)
                              : ranged_make((Pair){slope, wide_set(0)}, wide_set(0));
    }
    case MAP_RE:
    case MAP_IM:
        return ranged_make(operate_plain(op, a.value, b.value, c.value), a.exponent);
    default:
        return (Ranged){operate_plain(op == MAP_NEG ? op : MAP_CONJ, a.value, b.value, c.value),
                        a.exponent};
    }
}

SIMD_INLINE Pair column_pair(const Column *column, size_t at)
{
    return (Pair){wide_load(column->re + at), wide_load(column->im + at)};
}

SIMD_INLINE Ranged column_load(const Column *column, size_t at)
{
    return (Ranged){column_pair(column, at), wide_load(column->exponent + at)};
}

SIMD_INLINE void column_store(Column *column, size_t at, Ranged a, bool ranged)
{
    wide_store(column->re + at, a.value.re);
    wide_store(column->im + at, a.value.im);
    if (ranged)
        wide_store(column->exponent + at, a.exponent);
}

static inline Scaled column_get(const Column *column, int lane, bool ranged)
{
    const Complex value = {column->re[lane], column->im[lane]};
    return scaled_make(value, ranged ? (int32_t)column->exponent[lane] : 0);
}

/* In doubles a number that is too small stays apart from 0: a fold needs its sign. */
SIMD_INLINE Ranged uniform_of(Scaled a, bool ranged)
{
    const double factor = ranged ? 1 : power_of_two(a.exponent < -1000 ? -1000 : a.exponent);
    return ranged_set((Scaled){a.re * factor, a.im * factor, a.exponent});
}

static inline void column_fill(Column *column, Scaled a, bool ranged)
{
    for (size_t at = 0; at < BATCH; at += LANES)
        column_store(column, at, uniform_of(a, ranged), true);
}

typedef struct Operands {
    Column *to;
    const Column *a, *b, *c;
    const Scaled *known; /* in place of `a`, or NULL */
} Operands;

SIMD_INLINE void operate_on_batch(MapOp op, bool ranged, bool uniform, Operands o, size_t length)
{
    const Ranged known = uniform_of(uniform ? *o.known : SCALED_ZERO, ranged);
    _Pragma("GCC unroll 2") for (size_t at = 0; at < length; at += LANES)
    {
        const Ranged a = uniform ? known : column_load(o.a, at);
        const Ranged b = column_load(o.b, at), c = column_load(o.c, at);
        column_store(o.to, at,
                     ranged ? operate_ranged(op, a, b, c)
                            : (Ranged){.value = operate_plain(op, a.value, b.value, c.value)},
                     ranged);
    }
}

typedef struct MapMachine {
    Column **slots, *memory;
} MapMachine;

SIMD_INLINE void run_program(const MapMachine *machine, const MapProgram *program,
                             const Scaled *known, bool ranged, size_t length)
{
    const MapOrder *orders = program->orders;
    Column *const *slots = machine->slots;
    for (const MapOrder *order = orders + MAP_INPUTS; order < orders + program->length; order++) {
        if (order->op == MAP_KNOWN)
            continue;
        const MapOrder *a = &orders[order->operands[0]];
        const bool uniform = a->op == MAP_KNOWN;
        const Operands o = {slots[order->slot], slots[uniform ? 0 : a->slot],
                            slots[orders[order->operands[1]].slot],
                            slots[orders[order->operands[2]].slot],
                            uniform ? known + a->slot : NULL};
        switch (order->op) {
/* A loop of its own for each operation. */
#define LOOP(op)                                                                                   \
    case op:                                                                                       \
        if (map_arity(op) > 1 && uniform)                                                          \
            operate_on_batch(op, ranged, true, o, length);                                         \
        else                                                                                       \
            operate_on_batch(op, ranged, false, o, length);                                        \
        break;
            EACH_MAP_OPERATION(LOOP)
#undef LOOP
        default:
            break;
        }
    }
}

/* Takes a step: z and its tangents become the results. */
static void map_machine_step(const MapMachine *machine, const MapProgram *program,
                             const Scaled *known, bool ranged, size_t length)
{
    if (ranged)
        run_program(machine, program, known, true, length);
    else
        run_program(machine, program, known, false, length);
    for (int k = 0; k < MAP_RESULTS; k++) {
        if (k == MAP_RESIDUAL || program->results[k] == MAP_ZERO)
            continue;
        Column **result = &machine->slots[program->orders[program->results[k]].slot];
        Column *old = machine->slots[k];
        machine->slots[k] = *result;
        *result = old;
    }
}

static MapMachine map_machine_new(const DeepMap *map)
{
    size_t count = MAP_INPUTS;
    for (const MapTurn *turn = map->turns; turn < map->turns + map->turn_count; turn++)
        count = (size_t)fmax((double)count, fmax(turn->perturbed.slots, turn->direct.slots));
    const MapMachine machine = {allocate(count, sizeof(Column *)),
                                allocate_aligned(count * sizeof(Column))};
    memset(machine.memory, 0, count * sizeof(Column));
    for (size_t k = 0; k < count; k++)
        machine.slots[k] = &machine.memory[k];
    return machine;
}

static void map_machine_free(const MapMachine *machine)
{
    free(machine->slots);
    free(machine->memory);
}

/* The rates at which c moves along the tangents. */
static void map_machine_set_rates(const MapMachine *machine, const DeepMap *map, bool ranged)
{
    for (int k = 0; k < map->tangents; k++)
        column_fill(machine->slots[MAP_DC + k], linear_apply(map->to_c, map_pixel(map, k)), ranged);
}

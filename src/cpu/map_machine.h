/* Runs a deep/map_program.h on a batch of samples. Each order is a loop over the batch. */
#pragma once

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "cpu/map_operations.h"

enum { BATCH = 64 };

typedef struct Column {
    _Alignas(64) double re[BATCH];
    double im[BATCH], exponent[BATCH];
} Column;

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

/* Where an operand's parts are. Those of a real one may be any plane, and the slot of zeros. */
typedef struct Source {
    int16_t slot, imaginary_slot;
    bool from_imaginary; /* its real part is the slot's other plane */
} Source;

typedef struct Command {
    MapOp op;
    bool real;      /* only the real part is computed, and stored */
    int16_t column; /* of the known value that stands for the first operand, or -1 */
    int16_t to;
    Source sources[3];
} Command;

/* A program made ready for doubles, or for numbers with exponents. */
typedef struct Commands {
    Command *list;
    int length;
    bool ranged;
    int16_t results[MAP_RESULTS]; /* slots, or MAP_ZERO */
} Commands;

typedef struct TurnCommands {
    Commands perturbed[2]; /* by `ranged` */
    Commands direct;
} TurnCommands;

typedef struct MapMachine {
    Column **slots, *memory;
    TurnCommands *turns;
    int turn_count;
} MapMachine;

typedef struct Planes {
    const double *re, *im, *exponent;
} Planes;

SIMD_INLINE Planes planes_of(Column *const *slots, Source source)
{
    const Column *column = slots[source.slot];
    return (Planes){source.from_imaginary ? column->im : column->re,
                    slots[source.imaginary_slot]->im, column->exponent};
}

SIMD_INLINE Ranged planes_load(Planes planes, size_t at)
{
    return (Ranged){{wide_load(planes.re + at), wide_load(planes.im + at)},
                    wide_load(planes.exponent + at)};
}

typedef enum Form { FORM_COMPLEX, FORM_REAL, FORM_RANGED } Form;

/* `known` is NULL unless it stands for the first operand. */
SIMD_INLINE void operate_on_batch(MapOp op, Form form, const Scaled *known, const Command *command,
                                  Column *const *slots, size_t length)
{
    const Ranged uniform = uniform_of(known ? *known : SCALED_ZERO, form == FORM_RANGED);
    const Planes first = planes_of(slots, command->sources[0]);
    const Planes second = planes_of(slots, command->sources[1]);
    const Planes third = planes_of(slots, command->sources[2]);
    Column *to = slots[command->to];
    /* Simple operations take several vectors at a time, and so may run past `length`. */
    const size_t stride = form != FORM_RANGED && is_simple(op) ? 4 * LANES : LANES;
    size_t from = 0;
    do {
        UNROLL
        for (size_t k = 0; k < stride; k += LANES) {
            const size_t at = from + k;
            const Ranged a = known ? uniform : planes_load(first, at);
            const Ranged b = planes_load(second, at), c = planes_load(third, at);
            if (form == FORM_REAL)
                wide_store(to->re + at, operate_real(op, a.value, b.value, c.value));
            else if (form == FORM_COMPLEX)
                column_store(
                    to, at, (Ranged){.value = operate_plain(op, a.value, b.value, c.value)}, false);
            else
                column_store(to, at, operate_ranged(op, a, b, c), true);
        }
        from += stride;
    } while (from < length);
}

/* Gives each case a loop of its own. */
SIMD_INLINE void run_command(MapOp op, bool ranged, const Command *command, const Scaled *known,
                             Column *const *slots, size_t length)
{
    const bool real = !ranged && is_simple(op) && command->real;
    const Form whole = ranged ? FORM_RANGED : FORM_COMPLEX;
    if (map_arity(op) > 1 && command->column >= 0) {
        const Scaled value = known[command->column];
        if (real)
            operate_on_batch(op, FORM_REAL, &value, command, slots, length);
        else
            operate_on_batch(op, whole, &value, command, slots, length);
    } else if (real) {
        operate_on_batch(op, FORM_REAL, NULL, command, slots, length);
    } else {
        operate_on_batch(op, whole, NULL, command, slots, length);
    }
}

SIMD_INLINE void run_commands(const Commands *commands, bool ranged, const Scaled *known,
                              Column *const *slots, size_t length)
{
    for (const Command *at = commands->list; at < commands->list + commands->length; at++)
        switch (at->op) {
#define CASE(op)                                                                                   \
    case op:                                                                                       \
        run_command(op, ranged, at, known, slots, length);                                         \
        break;
            EACH_MAP_OPERATION(CASE)
#undef CASE
        default:
            break;
        }
}

/* Takes a step: z and its tangents become the results. */
static void map_machine_step(const MapMachine *machine, const Commands *commands,
                             const Scaled *known, size_t length)
{
    if (commands->ranged)
        run_commands(commands, true, known, machine->slots, length);
    else
        run_commands(commands, false, known, machine->slots, length);
    for (int k = 0; k < MAP_RESULTS; k++) {
        if (k == MAP_RESIDUAL || commands->results[k] == MAP_ZERO)
            continue;
        Column **result = &machine->slots[commands->results[k]];
        Column *old = machine->slots[k];
        machine->slots[k] = *result;
        *result = old;
    }
}

static bool is_result(const MapProgram *program, int order)
{
    for (int k = 0; k < MAP_RESULTS; k++)
        if (program->results[k] == order)
            return true;
    return false;
}

/* In doubles, the parts of an input are read where they lie, and a real result has one plane. */
static Commands commands_of(const MapProgram *program, bool ranged, int16_t zeros)
{
    Commands commands = {allocate((size_t)program->length, sizeof(Command)), .ranged = ranged};
    Source *sources = allocate((size_t)program->length, sizeof *sources);
    for (int k = 0; k < program->length; k++) {
        const MapOrder *order = &program->orders[k], *first = &program->orders[order->operands[0]];
        const bool may_shrink = !ranged && order->real && !is_result(program, k);
        const int16_t slot = (int16_t)(order->op == MAP_KNOWN ? zeros : order->slot);
        sources[k] = (Source){slot, (int16_t)(may_shrink ? zeros : slot), false};
        if (may_shrink && (order->op == MAP_RE || order->op == MAP_IM) && first->op == MAP_INPUT) {
            sources[k] = (Source){(int16_t)first->slot, zeros, order->op == MAP_IM};
        } else if (order->op > MAP_KNOWN) {
            Command *command = &commands.list[commands.length++];
            *command = (Command){order->op, may_shrink,
                                 (int16_t)(first->op == MAP_KNOWN ? first->slot : -1), .to = slot};
            for (int i = 0; i < 3; i++)
                command->sources[i] = sources[order->operands[i]];
        }
    }
    for (int k = 0; k < MAP_RESULTS; k++)
        commands.results[k] =
            (int16_t)(program->results[k] == MAP_ZERO ? MAP_ZERO
                                                      : program->orders[program->results[k]].slot);
    free(sources);
    return commands;
}

static MapMachine map_machine_new(const DeepMap *map)
{
    int16_t zeros = MAP_INPUTS; /* the last slot */
    for (const MapTurn *turn = map->turns; turn < map->turns + map->turn_count; turn++)
        zeros = (int16_t)fmax(zeros, fmax(turn->perturbed.slots, turn->direct.slots));
    const size_t count = (size_t)zeros + 1;
    const MapMachine machine = {
        allocate(count, sizeof(Column *)), allocate_aligned(count * sizeof(Column)),
        allocate((size_t)map->turn_count, sizeof(TurnCommands)), map->turn_count};
    memset(machine.memory, 0, count * sizeof(Column));
    for (size_t k = 0; k < count; k++)
        machine.slots[k] = &machine.memory[k];
    for (int k = 0; k < map->turn_count; k++)
        machine.turns[k] = (TurnCommands){{commands_of(&map->turns[k].perturbed, false, zeros),
                                           commands_of(&map->turns[k].perturbed, true, zeros)},
                                          commands_of(&map->turns[k].direct, false, zeros)};
    return machine;
}

static void map_machine_free(const MapMachine *machine)
{
    for (int k = 0; k < machine->turn_count; k++) {
        free(machine->turns[k].perturbed[0].list);
        free(machine->turns[k].perturbed[1].list);
        free(machine->turns[k].direct.list);
    }
    free(machine->turns);
    free(machine->slots);
    free(machine->memory);
}

/* The rates at which c moves along the tangents. */
static void map_machine_set_rates(const MapMachine *machine, const DeepMap *map, bool ranged)
{
    for (int k = 0; k < map->tangents; k++)
        column_fill(machine->slots[MAP_DC + k], linear_apply(map->to_c, map_pixel(map, k)), ranged);
}

/*
 * Runs a formula/routine.h on a batch of orbits. Each instruction is a loop over the whole batch,
 * so choosing it costs little, and the processor overlaps the vectors.
 */
#pragma once

#include <stdlib.h>

#include "base/memory.h"
#include "cpu/expansion.h"

enum { BATCH = 64, BATCH_VECTORS = BATCH / LANES };

/* A number for each orbit of a batch: the terms of one vector, and then those of the next. */
typedef struct Numbers {
    Wide *terms;
    int stride; /* from vector to vector; 0 for a constant, which has only one */
} Numbers;

typedef struct RealOrder {
    RealOp op;
    Numbers to, a, b, c;
} RealOrder;

typedef struct RoutineMachine {
    int terms;
    Wide *memory;
    Numbers inputs[ROUTINE_MAX_PORTS], outputs[ROUTINE_MAX_PORTS];
    RealOrder *orders;
    int fixed, count; /* the first orders depend on c alone */
} RoutineMachine;

SIMD_INLINE Wide *numbers_at(Numbers numbers, int vector)
{
    return numbers.terms + (ptrdiff_t)vector * numbers.stride;
}

SIMD_INLINE void operate_on_batch(RealOp op, RealOrder order, int vectors, int terms)
{
    for (int k = 0; k < vectors; k++)
        expansion_operate(op, numbers_at(order.to, k), numbers_at(order.a, k),
                          numbers_at(order.b, k), numbers_at(order.c, k), terms);
}

SIMD_INLINE void run_with_terms(const RealOrder *order, const RealOrder *end, int vectors,
                                int terms)
{
    for (; order < end; order++)
        switch (order->op) {
/* A loop of its own for each operation. */
#define LOOP(op)                                                                                   \
    case op:                                                                                       \
        operate_on_batch(op, *order, vectors, terms);                                              \
        break;
            EACH_REAL_OPERATION(LOOP)
#undef LOOP
        default:
            break;
        }
}

/* Orders from `first` to before `end`. The shorter sums stay in registers. */
static void routine_run(const RoutineMachine *machine, int first, int end, int vectors)
{
    const RealOrder *orders = machine->orders;
    if (machine->terms <= 2)
        run_with_terms(orders + first, orders + end, vectors, 2);
    else if (machine->terms == 3)
        run_with_terms(orders + first, orders + end, vectors, 3);
    else if (machine->terms == 4)
        run_with_terms(orders + first, orders + end, vectors, 4);
    else if (machine->terms <= MOST_TERMS)
        run_with_terms(orders + first, orders + end, vectors, machine->terms);
}

static Numbers slot_numbers(const RoutineMachine *machine, const Routine *routine, int index)
{
    const int slot = routine->code[index].slot, beyond = slot - routine->constants;
    const int vectors = beyond < 0 ? slot : routine->constants + beyond * BATCH_VECTORS;
    return (Numbers){machine->memory + (ptrdiff_t)vectors * machine->terms,
                     beyond < 0 ? 0 : machine->terms};
}

static void add_real_orders(RoutineMachine *machine, const Routine *routine, bool varies)
{
    for (int k = 0; k < routine->length; k++) {
        const RealInstruction *at = &routine->code[k];
        if (real_arity(at->op) == 0 || at->varies != varies)
            continue;
        const Numbers to = slot_numbers(machine, routine, k),
                      a = slot_numbers(machine, routine, at->a);
        const Numbers b = slot_numbers(machine, routine, at->b);
        if (at->op != REAL_SERIES)
            machine->orders[machine->count++] =
                (RealOrder){at->op, to, a, b, slot_numbers(machine, routine, at->c)};
        for (int term = 1; term < at->terms; term++) {
            const Numbers next = slot_numbers(machine, routine, at->b + term);
            machine->orders[machine->count++] = (RealOrder){REAL_MUL, to, a, term > 1 ? to : b, a};
            machine->orders[machine->count++] = (RealOrder){REAL_ADD, to, to, next, a};
        }
    }
}

static RoutineMachine routine_machine_new(const Routine *routine)
{
    const int needed = (routine->bits + TERM_BITS - 1) / TERM_BITS, terms = needed < 2 ? 2 : needed;
    const int vectors = routine->constants + (routine->slots - routine->constants) * BATCH_VECTORS;
    const size_t size = ((size_t)vectors * terms * sizeof(Wide) + 63) / 64 * 64;
    RoutineMachine machine = {.terms = terms, .memory = memset(allocate_aligned(size), 0, size)};
    size_t orders = 0;
    for (int k = 0; k < routine->length; k++) {
        orders += 1 + 2 * (size_t)routine->code[k].terms;
        if (routine->code[k].op != REAL_CONSTANT)
            continue;
        double parts[MOST_TERMS];
        routine_split(routine, k, false, parts, terms);
        for (int term = 0; term < terms; term++)
            slot_numbers(&machine, routine, k).terms[term] = wide_set(parts[term]);
    }
    for (int k = 0; k < routine->ports; k++) {
        machine.inputs[k] = slot_numbers(&machine, routine, k);
        machine.outputs[k] = slot_numbers(&machine, routine, routine->outputs[k]);
    }
    machine.orders = allocate(orders, sizeof *machine.orders);
    add_real_orders(&machine, routine, false);
    machine.fixed = machine.count;
    add_real_orders(&machine, routine, true);
    return machine;
}

static void routine_machine_free(RoutineMachine *machine)
{
    free(machine->memory);
    free(machine->orders);
}

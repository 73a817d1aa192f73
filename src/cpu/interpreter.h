/*
 * Runs a formula/program.h on a chunk of orbits. Each instruction is a loop over the whole chunk,
 * so choosing it costs little, and the processor overlaps the vectors.
 */
#pragma once

#include <stdlib.h>

#include "base/memory.h"
#include "cpu/elementary.h"
#include "cpu/queue.h"

SIMD_INLINE Pair pair_on_sphere(Pair a, Pair far)
{
    return pair_select((wide_abs(a.re) < far.re) & (wide_abs(a.im) < far.re), a, far);
}

/* floor. The sum with the least number that has no fraction rounds to a whole number. */
SIMD_INLINE Wide wide_below(Wide x)
{
    const Wide large = wide_set(REAL_BITS == 64 ? 0x1p52 : 0x1p23);
    const Wide shift = wide_select(x < 0, -large, large), nearest = (x + shift) - shift;
    return wide_select(wide_abs(x) < large, wide_select(nearest > x, nearest - 1, nearest), x);
}

SIMD_INLINE Pair operate(Op op, Pair a, Pair b, Pair c)
{
    switch (op) {
    case OP_ADD:
        return pair_add(a, b);
    case OP_SUB:
        return pair_sub(a, b);
    case OP_MUL:
        return pair_mul(a, b);
    case OP_MUL_ADD:
        return pair_add(pair_mul(a, b), c);
    case OP_SQUARE:
        return pair_square(a);
    case OP_SQUARE_ADD:
        return (Pair){a.re * a.re - a.im * a.im + b.re, wide_twice_plus(a.re * a.im, b.im)};
    case OP_DIV:
        return pair_quotient(a, b);
    case OP_PARTS:
        return (Pair){a.re * b.re, a.im * b.im};
    case OP_SWAP:
        return (Pair){a.im, a.re};
    case OP_RE:
        return (Pair){a.re, wide_set(0)};
    case OP_IM:
        return (Pair){a.im, wide_set(0)};
    case OP_FOLD:
        return (Pair){wide_abs(a.re), wide_abs(a.im)};
    case OP_MODULUS:
        return pair_modulus(a);
    case OP_SQRT:
        return pair_sqrt(a);
    case OP_LOG:
        return pair_log(a);
    case OP_GROW:
        return pair_grow(a);
    case OP_CIRCLE:
        return pair_circle(a);
    case OP_HYPERBOLA:
        return pair_hyperbola(a);
    case OP_FLOOR:
        return (Pair){wide_below(a.re), wide_below(a.im)};
    case OP_WHEN:
        return pair_select(b.re > 0, a, (Pair){wide_set(0), wide_set(0)});
    case OP_SPHERE:
        return pair_on_sphere(a, b);
    default:
        return (Pair){pair_norm(a), b.re};
    }
}

/* Vectors are taken two at a time, so a loop may run past `length`, but never past the chunk. */
SIMD_INLINE void operate_on_chunk(Op op, Pairs *to, const Pairs *a, const Pairs *b, const Pairs *c,
                                  size_t length)
{
    size_t at = 0;
    do {
        const Pair first = operate(op, pairs_load(a, at), pairs_load(b, at), pairs_load(c, at));
        const size_t next = at + LANES;
        const Pair second =
            operate(op, pairs_load(a, next), pairs_load(b, next), pairs_load(c, next));
        pairs_store(to, at, first);
        pairs_store(to, next, second);
        at += 2 * LANES;
    } while (at < length);
}

/* An instruction with slots for operands. */
typedef struct Order {
    Op op;
    int to, a, b, c;
} Order;

typedef struct Machine {
    Pairs **slots; /* the caller points those of inputs and results at its own memory */
    Pairs *memory;
    Order *orders;
    int fixed, varying; /* how many orders there are of each kind, in this order */
} Machine;

static void run_orders(const Order *orders, int count, Pairs *const *slots, size_t length)
{
    for (const Order *order = orders; order < orders + count; order++) {
        Pairs *to = slots[order->to];
        const Pairs *a = slots[order->a], *b = slots[order->b], *c = slots[order->c];
        switch (order->op) {
/* A loop of its own for each operation. */
#define LOOP(op)                                                                                   \
    case op:                                                                                       \
        operate_on_chunk(op, to, a, b, c, length);                                                 \
        break;
            EACH_OPERATION(LOOP)
#undef LOOP
        default:
            break;
        }
    }
}

static int add_orders(Order *orders, const Program *program, bool varies)
{
    const Instruction *code = program->code;
    int count = 0;
    for (const Instruction *at = code; at < code + program->length; at++)
        if (op_arity(at->op) > 0 && at->varies == varies)
            orders[count++] =
                (Order){at->op, at->slot, code[at->a].slot, code[at->b].slot, code[at->c].slot};
    return count;
}

static Machine machine_new(const Program *program)
{
    Machine machine = {.slots = allocate((size_t)program->slots, sizeof(Pairs *)),
                       .memory = allocate_aligned((size_t)program->slots * sizeof(Pairs)),
                       .orders = allocate((size_t)program->length, sizeof(Order))};
    for (int k = 0; k < program->slots; k++)
        machine.slots[k] = &machine.memory[k];
    for (const Instruction *at = program->code; at < program->code + program->length; at++)
        if (at->op == OP_CONSTANT || at->op == OP_PARAMETER)
            for (unsigned k = 0; k < CHUNK; k += LANES)
                pairs_store(machine.slots[at->slot], k, pair_set(at->value));
    machine.fixed = add_orders(machine.orders, program, false);
    machine.varying = add_orders(machine.orders + machine.fixed, program, true);
    return machine;
}

static void machine_free(Machine *machine)
{
    free(machine->slots);
    free(machine->memory);
    free(machine->orders);
}

/* Computes what depends on c alone. */
SIMD_INLINE void machine_set_c(const Machine *machine, Pairs *c, unsigned length)
{
    machine->slots[SLOT_C] = c;
    run_orders(machine->orders, machine->fixed, machine->slots, length);
}

/* From z[0] and w[0] to z[1] and w[1]. */
SIMD_INLINE void machine_step(const Machine *machine, Pairs *z, Pairs *w, unsigned length)
{
    machine->slots[SLOT_Z] = z;
    machine->slots[SLOT_W] = w;
    machine->slots[SLOT_NEXT_Z] = z + 1;
    machine->slots[SLOT_NEXT_W] = w + 1;
    run_orders(machine->orders + machine->fixed, machine->varying, machine->slots, length);
}

/* The next step takes its states from `from`, and leaves them in `to`. */
SIMD_INLINE void machine_set_states(const Machine *machine, Pairs *from, Pairs *to, int count)
{
    for (int k = 0; k < count; k++) {
        machine->slots[state_slot(k)] = from + k;
        machine->slots[state_slot(k) + 1] = to + k;
    }
}

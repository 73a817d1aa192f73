#include "deep/map_program.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static int append(MapProgram *program, MapOrder order)
{
    if (program->length == program->capacity) {
        program->capacity = 2 * program->capacity + 32;
        program->orders = reallocate(program->orders, (size_t)program->capacity, sizeof order);
    }
    program->orders[program->length] = order;
    return program->length++;
}

void map_program_init(MapProgram *program)
{
    *program = (MapProgram){0};
    for (int k = 0; k < MAP_INPUTS; k++)
        append(program, (MapOrder){.op = MAP_INPUT});
    for (int k = 0; k < MAP_RESULTS; k++)
        program->results[k] = MAP_ZERO;
}

void map_program_free(MapProgram *program)
{
    free(program->orders);
    program->orders = NULL;
}

static int find_or_append(MapProgram *program, MapOrder wanted)
{
    for (int k = MAP_INPUTS; k < program->length; k++) {
        const MapOrder *old = &program->orders[k];
        if (old->op == wanted.op && old->node == wanted.node &&
            memcmp(old->operands, wanted.operands, sizeof wanted.operands) == 0)
            return k;
    }
    return append(program, wanted);
}

int map_known(MapProgram *program, int node)
{
    return find_or_append(program, (MapOrder){.op = MAP_KNOWN, .node = node});
}

int map_known_real(MapProgram *program, int node)
{
    const int order = map_known(program, node);
    program->orders[order].real = true;
    return order;
}

int map_unary(MapProgram *program, MapOp op, int a)
{
    return a == MAP_ZERO ? a : find_or_append(program, (MapOrder){.op = op, .operands = {a}});
}

int map_binary(MapProgram *program, MapOp op, int a, int b)
{
    if (a == MAP_ZERO || b == MAP_ZERO) {
        if (op != MAP_ADD && op != MAP_SUB)
            return MAP_ZERO;
        return b == MAP_ZERO ? a : op == MAP_ADD ? b : map_unary(program, MAP_NEG, b);
    }
    const bool swaps = (op == MAP_ADD || op == MAP_MUL) && program->orders[b].op == MAP_KNOWN;
    return find_or_append(program, (MapOrder){op, .operands = {swaps ? b : a, swaps ? a : b}});
}

/* How often each order is needed for the results; to free. */
static int *count_uses(const MapProgram *program)
{
    int *uses = allocate((size_t)program->length, sizeof *uses);
    for (int k = 0; k < MAP_RESULTS; k++)
        if (program->results[k] != MAP_ZERO)
            uses[program->results[k]]++;
    for (int k = program->length - 1; k >= MAP_INPUTS; k--)
        for (int i = 0; uses[k] > 0 && i < map_arity(program->orders[k].op); i++)
            uses[program->orders[k].operands[i]]++;
    return uses;
}

static void fuse_products(MapProgram *program)
{
    int *uses = count_uses(program);
    for (MapOrder *sum = program->orders; sum < program->orders + program->length; sum++)
        for (int side = 0; side < 2 && sum->op == MAP_ADD; side++) {
            const int at = sum->operands[side], addend = sum->operands[1 - side];
            const MapOrder product = program->orders[at];
            if (uses[at] == 1 && product.op == MAP_MUL && program->orders[addend].op != MAP_KNOWN)
                *sum = (MapOrder){MAP_MUL_ADD,
                                  .operands = {product.operands[0], product.operands[1], addend}};
        }
    free(uses);
}

static void keep_needed(MapProgram *program)
{
    int *places = count_uses(program), length = 0;
    for (int k = 0; k < program->length; k++) {
        if (k >= MAP_INPUTS && places[k] == 0)
            continue;
        MapOrder order = program->orders[k];
        for (int i = 0; i < map_arity(order.op); i++)
            order.operands[i] = places[order.operands[i]];
        places[k] = length;
        program->orders[length++] = order;
    }
    program->length = length;
    for (int k = 0; k < MAP_RESULTS; k++)
        if (program->results[k] != MAP_ZERO)
            program->results[k] = places[program->results[k]];
    free(places);
}

static void assign_slots(MapProgram *program)
{
    int *uses = count_uses(program), *idle = allocate((size_t)program->length, sizeof *idle);
    int idle_count = 0;
    program->slots = program->columns = 0;
    for (MapOrder *order = program->orders; order < program->orders + program->length; order++) {
        for (int i = 0; i < map_arity(order->op); i++) {
            const MapOrder *operand = &program->orders[order->operands[i]];
            if (--uses[order->operands[i]] == 0 && operand->op > MAP_KNOWN)
                idle[idle_count++] = operand->slot;
        }
        order->slot = order->op == MAP_KNOWN ? program->columns++
                      : idle_count > 0       ? idle[--idle_count]
                                             : program->slots++;
    }
    free(uses);
    free(idle);
}

static void mark_reals(MapProgram *program)
{
    for (int k = MAP_INPUTS; k < program->length; k++) {
        MapOrder *order = &program->orders[k];
        if (order->op == MAP_KNOWN)
            continue;
        order->real = true;
        for (int i = 0; i < map_arity(order->op); i++)
            order->real &= program->orders[order->operands[i]].real;
        order->real |= order->op == MAP_RE || order->op == MAP_IM || order->op == MAP_KINK ||
                       order->op == MAP_KINK_SLOPE;
    }
}

void map_program_finish(MapProgram *program)
{
    fuse_products(program);
    keep_needed(program);
    mark_reals(program);
    assign_slots(program);
    program->plain_length = program->results[MAP_Z] > program->results[MAP_RESIDUAL]
                                ? program->results[MAP_Z] + 1
                                : program->results[MAP_RESIDUAL] + 1;
}

bool map_programs_alike(const MapProgram *a, const MapProgram *b)
{
    bool alike = a->length == b->length && memcmp(a->results, b->results, sizeof a->results) == 0;
    for (int k = 0; alike && k < a->length; k++)
        alike =
            a->orders[k].op == b->orders[k].op &&
            memcmp(a->orders[k].operands, b->orders[k].operands, sizeof a->orders->operands) == 0;
    return alike;
}

/* The derivative of a function of one operand; `self` is its value. */
static int outer_slope(MapProgram *p, MapOp op, int self, int a)
{
    switch (op) {
    case MAP_EVEN:
        return map_binary(p, MAP_ADD, a, map_unary(p, MAP_ODD, a));
    case MAP_ODD:
        return map_unary(p, MAP_EVEN, a);
    case MAP_EXP:
        return self;
    default:
        return map_unary(p, op == MAP_SINH ? MAP_COSH : MAP_SINH, a);
    }
}

static int rate_of(MapProgram *p, int self, const int *rates)
{
    const MapOrder order = p->orders[self];
    const int a = order.operands[0], b = order.operands[1], da = rates[a], db = rates[b];
    if (order.op == MAP_KNOWN)
        return MAP_ZERO;
    if (order.op <= MAP_IM)
        return map_unary(p, order.op, da);
    if (order.op <= MAP_COSH)
        return map_binary(p, MAP_MUL, outer_slope(p, order.op, self, a), da);
    if (order.op <= MAP_SUB)
        return map_binary(p, order.op, da, db);
    if (order.op == MAP_KINK)
        return map_binary(p, MAP_MUL, map_binary(p, MAP_KINK_SLOPE, a, b), db);
    if (order.op == MAP_DIV)
        return map_binary(p, MAP_DIV, map_binary(p, MAP_SUB, da, map_binary(p, MAP_MUL, self, db)),
                          b);
    const int rest = map_binary(p, MAP_ADD, map_binary(p, MAP_MUL, da, b),
                                order.op == MAP_MUL_ADD ? rates[order.operands[2]] : MAP_ZERO);
    return map_binary(p, MAP_ADD, map_binary(p, MAP_MUL, a, db), rest);
}

MapProgram map_program_with_tangents(const MapProgram *program, int count)
{
    MapProgram more = *program;
    more.orders = allocate((size_t)more.capacity, sizeof *more.orders);
    memcpy(more.orders, program->orders, (size_t)more.length * sizeof *more.orders);
    int *rates = allocate((size_t)program->length, sizeof *rates);
    for (int tangent = 0; tangent < count; tangent++) {
        rates[MAP_Z] = MAP_DZ + tangent;
        rates[MAP_C] = MAP_DC + tangent;
        for (int k = MAP_INPUTS; k < program->length; k++)
            rates[k] = rate_of(&more, k, rates);
        more.results[MAP_DZ + tangent] = rates[program->results[MAP_Z]];
    }
    free(rates);
    map_program_finish(&more);
    return more;
}

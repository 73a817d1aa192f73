/* Simplification keeps every rounding, so that a program's values are those of the plain tree. */
#include "formula/program.h"

#include <stdlib.h>

#include "base/memory.h"

enum { INPUTS = OP_C + 1 };

int op_arity(Op op)
{
    if (op <= OP_PARAMETER)
        return 0;
    if (op == OP_MUL_ADD)
        return 3;
    return (op <= OP_PARTS && op != OP_SQUARE) || op >= OP_SPHERE ? 2 : 1;
}

void program_init(Program *program)
{
    *program = (Program){.code = reallocate(NULL, PROGRAM_MAX_LENGTH, sizeof *program->code)};
    for (Op op = OP_Z; op <= OP_C; op++)
        program->code[program->length++] = (Instruction){.op = op, .varies = op != OP_C};
}

void program_free(Program *program)
{
    free(program->code);
    program->code = NULL;
}

/* A full program takes no more, and program_finish refuses it. */
static int append(Program *program, Instruction instruction)
{
    if (program->length == PROGRAM_MAX_LENGTH)
        return OP_Z;
    program->code[program->length] = instruction;
    return program->length++;
}

static int find_or_append(Program *program, Instruction wanted)
{
    for (int k = INPUTS; k < program->length; k++) {
        const Instruction *old = &program->code[k];
        if (old->op == wanted.op && old->a == wanted.a && old->b == wanted.b &&
            old->node == wanted.node && old->value.re == wanted.value.re &&
            old->value.im == wanted.value.im)
            return k;
    }
    return append(program, wanted);
}

int program_constant(Program *program, double re, double im)
{
    return find_or_append(program,
                          (Instruction){.op = OP_CONSTANT, .value = {re, im}, .real = im == 0});
}

int program_node(Program *program, int node)
{
    return find_or_append(program, (Instruction){.op = OP_NODE, .node = node});
}

int program_parameter(Program *program, Complex value)
{
    return program_tunable(program, PARAMETER_GIVEN, value);
}

int program_setting(Program *program, Complex value)
{
    return program_tunable(program, PARAMETER_DOUBLE, value);
}

int program_tunable(Program *program, int node, Complex value)
{
    return append(program, (Instruction){.op = OP_PARAMETER, .value = value, .node = node});
}

int program_state(Program *program, int state)
{
    return find_or_append(program, (Instruction){.op = OP_STATE, .node = state, .varies = true});
}

bool program_is_constant(const Program *program, int index, double re, double im)
{
    const Instruction *at = &program->code[index];
    return at->op == OP_CONSTANT && at->value.re == re && at->value.im == im;
}

int program_unary(Program *program, Op op, int a)
{
    const Instruction x = program->code[a];
    if (x.op == OP_CONSTANT && (op == OP_RE || op == OP_IM))
        return program_constant(program, op == OP_RE ? x.value.re : x.value.im, 0);
    if (op == OP_SWAP && x.op == OP_SWAP)
        return x.a;
    if (op == OP_RE && x.real)
        return a;
    if (op == OP_MODULUS && x.real)
        op = OP_FOLD;
    const bool real = op == OP_RE || op == OP_IM || op == OP_MODULUS ||
                      (x.real && (op == OP_FOLD || op == OP_SQUARE || op == OP_FLOOR));
    return find_or_append(program,
                          (Instruction){.op = op, .a = a, .varies = x.varies, .real = real});
}

static int fold(Program *program, Op op, Complex a, Complex b)
{
    const Complex value = op == OP_ADD   ? complex_add(a, b)
                          : op == OP_SUB ? complex_sub(a, b)
                          : op == OP_MUL ? complex_mul(a, b)
                                         : (Complex){a.re * b.re, a.im * b.im};
    return program_constant(program, value.re, value.im);
}

/* Whether doubles hold the sum and the product of any two such. */
static bool is_short(Complex value)
{
    return complex_abs(value) < 0x1p15 && fmod(value.re, 0x1p-10) == 0 &&
           fmod(value.im, 0x1p-10) == 0;
}

/* The operation in a cheaper form, given that b is a constant; -1 if it has none. */
static int with_constant(Program *program, Op op, int a, int b)
{
    const Instruction x = program->code[a];
    const Complex value = program->code[b].value;
    const bool zero = value.re == 0 && value.im == 0;
    if (op == OP_DIV && !program->exact) {
        const Complex inverse = complex_div((Complex){1, 0}, value);
        return program_binary(program, OP_MUL, a,
                              program_constant(program, inverse.re, inverse.im));
    }
    const bool folds = !program->exact || (op != OP_DIV && is_short(x.value) && is_short(value));
    if (x.op == OP_CONSTANT && op <= OP_PARTS && folds)
        return fold(program, op, x.value, value);
    if (op == OP_SUB)
        return program_binary(program, OP_ADD, a, program_constant(program, -value.re, -value.im));
    if ((op == OP_ADD && zero) || (op == OP_PARTS && value.re == 1 && value.im == 1))
        return a;
    if (op == OP_MUL && zero)
        return b;
    if (op == OP_MUL && value.im == 0)
        return program_binary(program, OP_PARTS, a, program_constant(program, value.re, value.re));
    return -1;
}

int program_binary(Program *program, Op op, int a, int b)
{
    const Instruction x = program->code[a], y = program->code[b];
    const bool commutes = op == OP_ADD || op == OP_MUL || op == OP_PARTS;
    /* One order for operands that commute: a constant last, and else the earlier first. */
    if (commutes && y.op != OP_CONSTANT && (x.op == OP_CONSTANT || a > b))
        return program_binary(program, op, b, a);
    const int cheaper = y.op == OP_CONSTANT ? with_constant(program, op, a, b) : -1;
    if (cheaper >= 0)
        return cheaper;
    if (op == OP_MUL && a == b)
        return program_unary(program, OP_SQUARE, a);
    if ((op == OP_DIV || op == OP_WHEN) && program_is_constant(program, a, 0, 0))
        return a;
    const bool real = op == OP_PARTS  ? x.real || y.real
                      : op == OP_WHEN ? x.real
                                      : op <= OP_DIV && x.real && y.real;
    return find_or_append(
        program,
        (Instruction){.op = op, .a = a, .b = b, .varies = x.varies || y.varies, .real = real});
}

static int *operand(Instruction *instruction, int k)
{
    return k == 0 ? &instruction->a : k == 1 ? &instruction->b : &instruction->c;
}

enum { RESULTS = 2 }; /* z and w; the states follow */

static int *result(Program *program, int k)
{
    int *const first[RESULTS] = {&program->next_z, &program->next_w};
    return k < RESULTS ? first[k] : &program->next_state[k - RESULTS];
}

/* How often each instruction is needed for the results; to free. */
static int *count_uses(Program *program)
{
    int *uses = allocate((size_t)program->length, sizeof *uses);
    for (int k = 0; k < RESULTS + program->states; k++)
        uses[*result(program, k)]++;
    for (int k = program->length - 1; k >= INPUTS; k--)
        for (int i = 0; uses[k] > 0 && i < op_arity(program->code[k].op); i++)
            uses[*operand(&program->code[k], i)]++;
    return uses;
}

/* A product that only one sum needs is not stored on the way. */
static void fuse(Program *program)
{
    int *uses = count_uses(program);
    for (int k = INPUTS; k < program->length; k++) {
        Instruction *sum = &program->code[k];
        for (int side = 0; side < 2 && sum->op == OP_ADD; side++) {
            const int at = *operand(sum, side), addend = *operand(sum, 1 - side);
            const Instruction product = program->code[at];
            if (uses[at] != 1 || !product.varies)
                continue;
            if (product.op == OP_MUL)
                *sum = (Instruction){OP_MUL_ADD, product.a, product.b, addend, .varies = true};
            else if (product.op == OP_SQUARE)
                *sum = (Instruction){OP_SQUARE_ADD, product.a, addend, .varies = true};
        }
    }
    free(uses);
}

static void drop_unused(Program *program)
{
    int *uses = count_uses(program), *moved = allocate((size_t)program->length, sizeof *moved);
    int length = 0;
    for (int k = 0; k < program->length; k++) {
        if (k >= INPUTS && uses[k] == 0)
            continue;
        Instruction instruction = program->code[k];
        for (int i = 0; i < op_arity(instruction.op); i++)
            *operand(&instruction, i) = moved[*operand(&instruction, i)];
        moved[k] = length;
        program->code[length++] = instruction;
    }
    program->length = length;
    for (int k = 0; k < RESULTS + program->states; k++)
        *result(program, k) = moved[*result(program, k)];
    free(uses);
    free(moved);
}

/* The slot of an input or a result; -1 for any other instruction. */
static int given_slot(Program *program, int index)
{
    if (index < INPUTS)
        return index;
    if (program->code[index].op == OP_STATE)
        return state_slot(program->code[index].node);
    for (int k = 0; k < RESULTS + program->states; k++)
        if (*result(program, k) == index)
            return k < RESULTS ? SLOT_NEXT_Z + k : state_slot(k - RESULTS) + 1;
    return -1;
}

/* A result may take the slot of its own operand. What does not vary keeps its slot for good. */
static void give_slots(Program *program)
{
    int *uses = count_uses(program), *spare = allocate((size_t)program->length, sizeof *spare);
    int spares = 0;
    const int first_free = program->slots = state_slot(program->states);
    for (int k = 0; k < program->length; k++) {
        Instruction *instruction = &program->code[k];
        for (int i = 0; i < op_arity(instruction->op); i++) {
            const int at = *operand(instruction, i);
            if (--uses[at] == 0 && program->code[at].slot >= first_free && program->code[at].varies)
                spare[spares++] = program->code[at].slot;
        }
        instruction->slot = given_slot(program, k);
        if (instruction->slot < 0)
            instruction->slot =
                instruction->varies && spares > 0 ? spare[--spares] : program->slots++;
    }
    free(uses);
    free(spare);
}

/* A result needs an instruction of its own that runs at every step; a copy will do. */
static int as_result(Program *program, int k)
{
    const int index = *result(program, k);
    bool own = op_arity(program->code[index].op) > 0 && program->code[index].varies;
    for (int earlier = 0; earlier < k; earlier++)
        own &= *result(program, earlier) != index;
    if (own)
        return index;
    const int ones = program_constant(program, 1, 1);
    return append(program, (Instruction){.op = OP_PARTS, .a = index, .b = ones, .varies = true});
}

bool program_finish(Program *program, int next_z, int next_w, Error *error)
{
    program->next_z = next_z;
    program->next_w = next_w < 0 ? OP_W : next_w;
    for (int k = 0; k < RESULTS + program->states; k++)
        if (k != OP_W || next_w >= 0)
            *result(program, k) = as_result(program, k);
    if (program->length == PROGRAM_MAX_LENGTH)
        return fail_input(error, "the function is too long: a step takes over %d operations",
                          PROGRAM_MAX_LENGTH);
    fuse(program);
    drop_unused(program);
    give_slots(program);
    int parameters = 0;
    for (int k = 0; k < program->length; k++)
        parameters += program->code[k].op == OP_PARAMETER;
    if (parameters > PROGRAM_MAX_PARAMETERS)
        return fail_input(error, "the function is too long: over %d of its terms are parameters",
                          PROGRAM_MAX_PARAMETERS);
    program->code = reallocate(program->code, (size_t)program->length, sizeof *program->code);
    return true;
}

int program_cost(const Program *program)
{
    int cost = program->states / 2;
    for (int k = 0; k < program->length; k++) {
        const Op op = program->code[k].op;
        if (op == OP_DIV || (op >= OP_MODULUS && op <= OP_HYPERBOLA))
            cost += op == OP_DIV ? 4 : 8;
        else
            cost += (op >= OP_MUL && op <= OP_SQUARE_ADD) || op == OP_FLOOR || op == OP_WHEN;
    }
    return cost;
}

#include "formula/routine.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Equal instructions are sought no further back, which keeps long routines quick to build. */
enum { LOOK_BACK = 400 };

int real_arity(RealOp op)
{
    return op <= REAL_CONSTANT ? 0 : op < REAL_ADD ? 1 : op < REAL_CHOOSE ? 2 : 3;
}

static int append(Routine *routine, RealInstruction instruction)
{
    if (routine->length == routine->capacity) {
        routine->capacity = 2 * routine->capacity + 64;
        routine->code = reallocate(routine->code, (size_t)routine->capacity, sizeof instruction);
    }
    routine->code[routine->length] = instruction;
    return routine->length++;
}

static void add_ports(Routine *routine, int count)
{
    for (; count > 0; count--, routine->ports++) {
        const bool varies = routine->ports != PORT_C && routine->ports != PORT_C + 1;
        routine->outputs[routine->ports] =
            append(routine, (RealInstruction){.op = REAL_INPUT, .varies = varies});
    }
}

void routine_init(Routine *routine, int bits, int guess_bits)
{
    *routine = (Routine){.bits = bits, .guess_bits = guess_bits};
    add_ports(routine, PORT_STATE);
}

void routine_add_states(Routine *routine, int states)
{
    add_ports(routine, 2 * states);
}

void routine_free(Routine *routine)
{
    for (int k = 0; k < routine->length; k++)
        if (routine->code[k].op == REAL_CONSTANT)
            mpfr_clear(routine->code[k].value);
    free(routine->code);
    *routine = (Routine){0};
}

int routine_setting(Routine *routine, mpfr_srcptr value)
{
    RealInstruction constant = {.op = REAL_CONSTANT, .setting = true};
    mpfr_init2(constant.value, routine_precision(routine));
    mpfr_set(constant.value, value, MPFR_RNDN);
    return append(routine, constant);
}

int routine_coefficient(Routine *routine, mpfr_srcptr value)
{
    const int index = routine_setting(routine, value);
    routine->code[index].setting = false;
    return index;
}

static bool is_fixed(const RealInstruction *instruction)
{
    return instruction->op == REAL_CONSTANT && !instruction->setting;
}

static int search_end(const Routine *routine)
{
    return routine->length > LOOK_BACK ? routine->length - LOOK_BACK : 0;
}

int routine_constant(Routine *routine, mpfr_srcptr value)
{
    for (int k = routine->length - 1; k >= search_end(routine); k--)
        if (is_fixed(&routine->code[k]) && mpfr_equal_p(routine->code[k].value, value))
            return k;
    return routine_coefficient(routine, value);
}

int routine_number(Routine *routine, double value)
{
    MPFR_DECL_INIT(exact, DBL_MANT_DIG);
    mpfr_set_d(exact, value, MPFR_RNDN);
    return routine_constant(routine, exact);
}

bool routine_is_literal(const Routine *routine, int index)
{
    const RealInstruction *at = &routine->code[index];
    return is_fixed(at) && (mpfr_zero_p(at->value) || (mpfr_regular_p(at->value) &&
                                                       mpfr_min_prec(at->value) <= FLT_MANT_DIG &&
                                                       labs(mpfr_get_exp(at->value)) < 100));
}

static int *operand(RealInstruction *instruction, int k)
{
    return k == 0 ? &instruction->a : k == 1 ? &instruction->b : &instruction->c;
}

static void compute(RealOp op, mpfr_ptr to, mpfr_srcptr a, mpfr_srcptr b, mpfr_srcptr c)
{
    static int (*const unary[])(mpfr_ptr, mpfr_srcptr,
                                mpfr_rnd_t) = {[REAL_NEGATE] = mpfr_neg,
                                               [REAL_ABS] = mpfr_abs,
                                               [REAL_ROUND] = mpfr_rint,
                                               [REAL_INVERSE_ROOT] = mpfr_rec_sqrt};
    static int (*const binary[])(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t) = {
        [REAL_ADD] = mpfr_add, [REAL_SUB] = mpfr_sub, [REAL_MUL] = mpfr_mul};
    if (op == REAL_EXPONENT)
        mpfr_set_si(to, mpfr_regular_p(a) ? mpfr_get_exp(a) - 1 : 0, MPFR_RNDN);
    else if (op == REAL_INVERSE)
        mpfr_ui_div(to, 1, a, MPFR_RNDN);
    else if (op == REAL_SHIFT)
        mpfr_mul_2si(to, a, mpfr_get_si(b, MPFR_RNDN), MPFR_RNDN);
    else if (op == REAL_AT_MOST)
        mpfr_set_si(to, mpfr_lessequal_p(a, b) != 0, MPFR_RNDN);
    else if (op == REAL_CHOOSE)
        mpfr_set(to, mpfr_zero_p(a) ? c : b, MPFR_RNDN);
    else if (real_arity(op) == 1)
        unary[op](to, a, MPFR_RNDN);
    else
        binary[op](to, a, b, MPFR_RNDN);
}

/* The constant that an instruction gives if its operands are constants; else -1. */
static int fold(Routine *routine, RealInstruction wanted)
{
    const RealInstruction *code = routine->code;
    bool setting = false;
    for (int k = 0; k < real_arity(wanted.op); k++) {
        if (code[*operand(&wanted, k)].op != REAL_CONSTANT)
            return -1;
        setting |= code[*operand(&wanted, k)].setting;
    }
    mpfr_t value;
    mpfr_init2(value, routine_precision(routine));
    if (wanted.op == REAL_SERIES) {
        mpfr_set_zero(value, 1);
        for (int k = 0; k < wanted.terms; k++)
            mpfr_fma(value, value, code[wanted.a].value, code[wanted.b + k].value, MPFR_RNDN);
    } else {
        compute(wanted.op, value, code[wanted.a].value, code[wanted.b].value, code[wanted.c].value);
    }
    const int index = setting ? routine_setting(routine, value) : routine_constant(routine, value);
    mpfr_clear(value);
    return index;
}

static int find_or_append(Routine *routine, RealInstruction wanted)
{
    const int folded = fold(routine, wanted);
    if (folded >= 0)
        return folded;
    for (int k = routine->length - 1; k >= search_end(routine); k--) {
        const RealInstruction *old = &routine->code[k];
        if (old->op == wanted.op && old->a == wanted.a && old->b == wanted.b && old->c == wanted.c)
            return k;
    }
    for (int k = 0; k < real_arity(wanted.op); k++)
        wanted.varies |= routine->code[*operand(&wanted, k)].varies;
    return append(routine, wanted);
}

/* NAN where the instruction is no literal. */
static double literal(const Routine *routine, int index)
{
    return routine_is_literal(routine, index) ? mpfr_get_d(routine->code[index].value, MPFR_RNDN)
                                              : NAN;
}

static int negate(Routine *routine, int a)
{
    return routine_apply(routine, REAL_NEGATE, a, 0, 0);
}

/* a times a literal, without a product; -1 if that takes one. */
static int times_literal(Routine *routine, int a, double factor)
{
    int exponent;
    if (factor == 0)
        return routine_number(routine, 0);
    if (fabs(frexp(factor, &exponent)) != 0.5)
        return -1;
    const int shifted =
        routine_apply(routine, REAL_SHIFT, a, routine_number(routine, exponent - 1), 0);
    return factor < 0 ? negate(routine, shifted) : shifted;
}

/* A cheaper instruction with the same value; -1 if there is none. */
static int simplify(Routine *routine, RealOp op, int a, int b, int c)
{
    const double x = literal(routine, a), y = literal(routine, b);
    const RealInstruction first = routine->code[a], second = routine->code[b];
    switch (op) {
    case REAL_NEGATE:
        return first.op == REAL_NEGATE ? first.a : -1;
    case REAL_ADD:
        if (x == 0 || y == 0)
            return x == 0 ? b : a;
        return a == b ? times_literal(routine, a, 2) : -1;
    case REAL_SUB:
        if (x == 0 || y == 0)
            return x == 0 ? negate(routine, b) : a;
        return second.op == REAL_NEGATE ? routine_apply(routine, REAL_ADD, a, second.a, 0) : -1;
    case REAL_MUL: {
        const int by_second = times_literal(routine, a, y);
        return by_second >= 0 ? by_second : times_literal(routine, b, x);
    }
    case REAL_SHIFT:
        return x == 0 || y == 0 ? a : -1;
    case REAL_CHOOSE:
        return x == 0 || b == c ? c : x == 1 ? b : -1;
    default:
        return -1;
    }
}

int routine_apply(Routine *routine, RealOp op, int a, int b, int c)
{
    const int cheaper = simplify(routine, op, a, b, c);
    if (cheaper >= 0)
        return cheaper;
    const bool swaps = (op == REAL_ADD || op == REAL_MUL) && a > b;
    return find_or_append(
        routine, (RealInstruction){.op = op, .a = swaps ? b : a, .b = swaps ? a : b, .c = c});
}

int routine_series(Routine *routine, int argument, int first, int terms)
{
    return find_or_append(
        routine, (RealInstruction){.op = REAL_SERIES, .a = argument, .b = first, .terms = terms});
}

/* How often each instruction is needed for the outputs; to free. */
static int *count_needs(const Routine *routine)
{
    int *needs = allocate((size_t)routine->length, sizeof *needs);
    for (int k = 0; k < routine->ports; k++)
        needs[routine->outputs[k]]++;
    for (int k = routine->length - 1; k >= routine->ports; k--) {
        RealInstruction *at = &routine->code[k];
        for (int i = 0; needs[k] > 0 && i < real_arity(at->op); i++)
            needs[*operand(at, i)]++;
        for (int i = 1; needs[k] > 0 && i < at->terms; i++)
            needs[at->b + i]++;
    }
    return needs;
}

static void drop_needless(Routine *routine)
{
    int *needs = count_needs(routine), *moved = allocate((size_t)routine->length, sizeof *moved);
    Routine old = *routine;
    routine->code = NULL;
    routine->length = routine->capacity = 0;
    for (RealOp kind = REAL_INPUT; kind <= REAL_CONSTANT + 1; kind++)
        for (int k = 0; k < old.length; k++) {
            RealInstruction at = old.code[k];
            const bool in_turn = kind <= REAL_CONSTANT ? at.op == kind : at.op > REAL_CONSTANT;
            if (!in_turn || (needs[k] == 0 && kind != REAL_INPUT))
                continue;
            for (int i = 0; i < real_arity(at.op); i++)
                *operand(&at, i) = moved[*operand(&at, i)];
            moved[k] = append(routine, at);
            old.code[k].op = REAL_INPUT; /* its value has a new owner */
        }
    routine_free(&old);
    for (int k = 0; k < routine->ports; k++)
        routine->outputs[k] = moved[routine->outputs[k]];
    free(needs);
    free(moved);
}

/* No result shares a slot with its own operand. What does not vary keeps its slot for good. */
static void share_slots(Routine *routine)
{
    int *needs = count_needs(routine), *spare = allocate((size_t)routine->length, sizeof *spare);
    int spares = 0;
    for (int k = 0; k < routine->length; k++)
        if (routine->code[k].op == REAL_CONSTANT)
            routine->code[k].slot = routine->constants++;
    routine->slots = routine->constants;
    for (RealInstruction *at = routine->code; at < routine->code + routine->length; at++) {
        if (at->op != REAL_CONSTANT)
            at->slot = at->varies && spares > 0 ? spare[--spares] : routine->slots++;
        for (int i = 0; i < real_arity(at->op); i++) {
            const int from = *operand(at, i);
            if (--needs[from] == 0 && from >= routine->ports && routine->code[from].varies)
                spare[spares++] = routine->code[from].slot;
        }
    }
    free(needs);
    free(spare);
}

void routine_finish(Routine *routine)
{
    /* So outputs can be copied to the inputs in any order. */
    for (int k = 0; k < routine->ports; k++) {
        const int from = routine->outputs[k];
        if (from < routine->ports && from != k)
            routine->outputs[k] = find_or_append(
                routine,
                (RealInstruction){.op = REAL_SHIFT, .a = from, .b = routine_number(routine, 0)});
    }
    drop_needless(routine);
    share_slots(routine);
}

void routine_split(const Routine *routine, int index, bool floats, double *terms, int count)
{
    mpfr_t rest;
    mpfr_init2(rest, routine_precision(routine));
    mpfr_set(rest, routine->code[index].value, MPFR_RNDN);
    for (int k = 0; k < count; k++) {
        terms[k] = floats ? mpfr_get_flt(rest, MPFR_RNDN) : mpfr_get_d(rest, MPFR_RNDN);
        mpfr_sub_d(rest, rest, terms[k], MPFR_RNDN);
    }
    mpfr_clear(rest);
}

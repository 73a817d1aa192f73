/*
 * A program in the few operations on reals that a wide number type must have. formula/lower.h makes
 * all else from them, so neither a new function nor a new type knows of the other.
 */
#pragma once

#include <mpfr.h>
#include <stdbool.h>

#include "formula/program.h"

typedef enum RealOp {
    REAL_INPUT,
    REAL_CONSTANT,
    REAL_NEGATE,
    REAL_ABS,
    REAL_EXPONENT, /* floor(log2 |a|) of a's leading part, held within the type's range */
    /* Three guesses, which are right to Routine.guess_bits. */
    REAL_ROUND, /* a whole number */
    REAL_INVERSE,
    REAL_INVERSE_ROOT,
    REAL_ADD,
    REAL_SUB,
    REAL_MUL,
    REAL_SHIFT,   /* a 2^b, for a whole b */
    REAL_AT_MOST, /* 1 if a <= b; else 0, also where either is NaN */
    REAL_SERIES,  /* Horner's rule in a, on `terms` constants from b on, the highest first */
    REAL_CHOOSE,  /* b if a is not 0, and else c */
} RealOp;

/* Those that have operands. */
// clang-format off
#define EACH_REAL_OPERATION(DO)                                                                    \
    DO(REAL_NEGATE) DO(REAL_ABS) DO(REAL_EXPONENT) DO(REAL_ROUND) DO(REAL_INVERSE)                 \
    DO(REAL_INVERSE_ROOT) DO(REAL_ADD) DO(REAL_SUB) DO(REAL_MUL) DO(REAL_SHIFT) DO(REAL_AT_MOST)   \
    DO(REAL_SERIES) DO(REAL_CHOOSE)
// clang-format on

/*
 * A routine takes z, w, c and a program's states, each as two reals, and gives their next values.
 * The ending is only an output.
 */
enum {
    PORT_Z = 0,
    PORT_W = 2,
    PORT_C = 4,
    PORT_ENDING = 6,
    PORT_STATE,
    ROUTINE_MAX_PORTS = PORT_STATE + 2 * PROGRAM_MAX_STATES,
};

typedef struct RealInstruction {
    RealOp op;
    int a, b, c; /* earlier instructions; 0 where the operation has fewer operands */
    int terms;
    bool varies;  /* with z, w or a state */
    bool setting; /* a constant that may differ between plans with one shader */
    int slot;     /* constants come first, then the inputs, and then the rest, which share them */
    mpfr_t value; /* of a constant */
} RealInstruction;

typedef struct Routine {
    int bits, guess_bits;
    RealInstruction *code; /* input k is instruction k */
    int length, capacity;
    int ports, outputs[ROUTINE_MAX_PORTS]; /* never an input other than their own */
    int constants, slots;
} Routine;

int real_arity(RealOp op);

void routine_init(Routine *routine, int bits, int guess_bits);

/* Before any other instruction. */
void routine_add_states(Routine *routine, int states);
void routine_free(Routine *routine);

/* The precision at which constants are kept. */
static inline mpfr_prec_t routine_precision(const Routine *routine)
{
    return routine->bits + 32;
}

/*
 * Each returns the instruction that has the value, as those of formula/program.h do. No setting's
 * value changes which instructions there are.
 */
int routine_number(Routine *routine, double value);
int routine_constant(Routine *routine, mpfr_srcptr value);
int routine_setting(Routine *routine, mpfr_srcptr value);
int routine_apply(Routine *routine, RealOp op, int a, int b, int c);

/* Constants for routine_series: each is a new instruction, which follows the one before. */
int routine_coefficient(Routine *routine, mpfr_srcptr value);
int routine_series(Routine *routine, int argument, int first, int terms);

/* Drops the instructions that no output needs, puts constants after the inputs, and gives slots. */
void routine_finish(Routine *routine);

/* Whether an instruction is a constant that a float holds, and that a shader can so spell out. */
bool routine_is_literal(const Routine *routine, int index);

/* A constant as a sum of `count` doubles, or of floats, the largest first. */
void routine_split(const Routine *routine, int index, bool floats, double *terms, int count);

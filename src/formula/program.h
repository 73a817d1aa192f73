/*
 * One step of an orbit as a list of simple operations on pairs of reals. The cpu back end
 * interprets the list and the gpu back end prints it as GLSL.
 */
#pragma once

#include "base/complex.h"
#include "base/error.h"

enum { PROGRAM_MAX_LENGTH = 3000, PROGRAM_MAX_STATES = 52, PROGRAM_MAX_PARAMETERS = 96 };

typedef enum Op {
    OP_Z, /* the inputs, which are always the first three instructions */
    OP_W,
    OP_C,
    OP_STATE, /* a further input, which lasts from step to step */
    OP_CONSTANT,
    OP_NODE,      /* in an exact program, a constant of the tree that doubles may not hold */
    OP_PARAMETER, /* a constant that may differ between plans with one shader */
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_MUL_ADD, /* a b + c, rounded as the two operations are */
    OP_SQUARE,
    OP_SQUARE_ADD, /* a^2 + b */
    OP_DIV,
    OP_PARTS, /* (a.re b.re, a.im b.im) */
    OP_SWAP,  /* (a.im, a.re) */
    OP_RE,
    OP_IM,
    OP_FOLD, /* (|a.re|, |a.im|) */
    OP_MODULUS,
    OP_SQRT,
    OP_LOG,
    OP_GROW,      /* (exp a.re, exp a.re) */
    OP_CIRCLE,    /* (sin a.re, cos a.re) */
    OP_HYPERBOLA, /* (cosh a.im, sinh a.im) */
    OP_FLOOR,     /* of each part */
    OP_SPHERE,    /* b, where |a.re| or |a.im| is not below b.re; else a */
    OP_PUSH,      /* (|a|^2, b.re) */
    OP_WHEN,      /* a where b.re > 0; else 0 */
} Op;

/* Those that have operands. */
// clang-format off
#define EACH_OPERATION(DO)                                                                         \
    DO(OP_ADD) DO(OP_SUB) DO(OP_MUL) DO(OP_MUL_ADD) DO(OP_SQUARE) DO(OP_SQUARE_ADD) DO(OP_DIV)     \
    DO(OP_PARTS) DO(OP_SWAP) DO(OP_RE) DO(OP_IM) DO(OP_FOLD) DO(OP_MODULUS) DO(OP_SQRT) DO(OP_LOG) \
    DO(OP_GROW) DO(OP_CIRCLE) DO(OP_HYPERBOLA) DO(OP_SPHERE) DO(OP_PUSH) DO(OP_FLOOR) DO(OP_WHEN)
// clang-format on

/* The places that an interpreter provides before those for the program's own values. */
enum { SLOT_Z, SLOT_W, SLOT_C, SLOT_NEXT_Z, SLOT_NEXT_W, SLOT_FIRST_STATE };

/* The slot after it is for the state's next value. */
static inline int state_slot(int state)
{
    return SLOT_FIRST_STATE + 2 * state;
}

typedef struct Instruction {
    Op op;
    int a, b, c;   /* earlier instructions; 0 where the operation has fewer operands */
    Complex value; /* of a constant or a parameter */
    bool varies;   /* from step to step; if not, it need be computed only once for a sample */
    bool real;     /* its imaginary part is 0 */
    int slot;      /* values that are never needed together share one */
    int node;      /* of OP_NODE; of a parameter, or one of the two below; the number of OP_STATE */
} Instruction;

/* Parameters that are no nodes: one whose digits lower_program is given, and a plain double. */
enum { PARAMETER_GIVEN = -1, PARAMETER_DOUBLE = -2 };

typedef struct Program {
    Instruction *code;
    int length;
    int next_z, next_w; /* the results; next_w is OP_W where the program has no use for w */
    int states, next_state[PROGRAM_MAX_STATES]; /* further results, which the caller sets */
    int slots;
    bool exact; /* no constant is rounded: the program is for formula/lower.h */
} Program;

/* How many operands an operation has. */
int op_arity(Op op);

void program_init(Program *program);
void program_free(Program *program);

/*
 * Each returns the instruction that has the value. That is an earlier one where it has been
 * computed before or the operation changes nothing, and arithmetic on constants is done at once.
 */
int program_constant(Program *program, double re, double im);
int program_node(Program *program, int node);
int program_parameter(Program *program, Complex value);
int program_setting(Program *program, Complex value); /* a parameter that a double holds exactly */
int program_tunable(Program *program, int node, Complex value); /* a parameter that is a node */
int program_state(Program *program, int state);
int program_unary(Program *program, Op op, int a);
int program_binary(Program *program, Op op, int a, int b);

bool program_is_constant(const Program *program, int index, double re, double im);

/*
 * Sets the results (next_w may be -1; the caller has set any others), fuses operations, drops
 * unused ones and gives out slots.
 */
bool program_finish(Program *program, int next_z, int next_w, Error *error);

/* About how many complex products a step is worth. */
int program_cost(const Program *program);

static inline bool program_uses_w(const Program *program)
{
    return program->next_w != OP_W;
}

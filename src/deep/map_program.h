/*
 * One step of a map at depth, as a list of operations on complex numbers that may have exponents of
 * their own. The cpu and the probe interpret the list, and the gpu prints it as GLSL.
 */
#pragma once

#include <stdbool.h>

typedef enum MapOp {
    MAP_INPUT,
    MAP_KNOWN, /* the same for all samples; only ever the first of several operands */
    MAP_NEG,
    MAP_CONJ,
    MAP_RE,
    MAP_IM,
    MAP_EVEN, /* cosh a - 1, by a series for |a| <= 1 */
    MAP_ODD,  /* sinh a - a, likewise */
    MAP_EXP,
    MAP_SINH,
    MAP_COSH,
    MAP_ADD,
    MAP_SUB,
    MAP_MUL,
    MAP_DIV,
    MAP_KINK,       /* |a + b| - |a| - b sign a for real a and b: 0 until b crosses the fold */
    MAP_KINK_SLOPE, /* its derivative by b */
    MAP_MUL_ADD,    /* a b + c */
} MapOp;

// clang-format off
#define EACH_MAP_OPERATION(DO)                                                                     \
    DO(MAP_NEG) DO(MAP_CONJ) DO(MAP_RE) DO(MAP_IM) DO(MAP_EVEN) DO(MAP_ODD) DO(MAP_EXP)            \
    DO(MAP_SINH) DO(MAP_COSH) DO(MAP_ADD) DO(MAP_SUB) DO(MAP_MUL) DO(MAP_DIV) DO(MAP_KINK)         \
    DO(MAP_KINK_SLOPE) DO(MAP_MUL_ADD)
// clang-format on

enum {
    MAP_ZERO = -1,        /* in place of an order: the number 0 */
    MAP_SERIES_TERMS = 8, /* of MAP_EVEN and MAP_ODD */
    MAP_MOST_TANGENTS = 3,
};

/* The inputs are the first orders. Tangent k moves z at the rate MAP_DZ + k, and c at MAP_DC + k.
 */
enum { MAP_Z, MAP_C, MAP_DZ, MAP_DC = MAP_DZ + MAP_MOST_TANGENTS };
enum { MAP_INPUTS = MAP_DC + MAP_MOST_TANGENTS };

/* A result that replaces an input has its number. */
enum { MAP_RESIDUAL = MAP_C, MAP_RESULTS = MAP_DC };

typedef struct MapOrder {
    MapOp op;
    int operands[3]; /* earlier orders; 0 where the operation has fewer */
    int node;        /* of MAP_KNOWN: where its value comes from */
    int slot;        /* values that are never needed together share one; of MAP_KNOWN, its column */
    bool real;       /* its imaginary part is sure to be 0 */
} MapOrder;

typedef struct MapProgram {
    MapOrder *orders;
    int length, capacity;
    int plain_length;         /* the orders after these serve only the tangents */
    int results[MAP_RESULTS]; /* MAP_ZERO where there is none */
    int slots, columns;
} MapProgram;

static inline int map_arity(MapOp op)
{
    return (op >= MAP_NEG) + (op >= MAP_ADD) + (op == MAP_MUL_ADD);
}

void map_program_init(MapProgram *program);
void map_program_free(MapProgram *program);

/* Each returns the order that has the value, which may be an earlier one or MAP_ZERO. */
int map_known(MapProgram *program, int node);
int map_known_real(MapProgram *program, int node);
int map_unary(MapProgram *program, MapOp op, int a);
int map_binary(MapProgram *program, MapOp op, int a, int b);

/* Fuses orders, drops those that the results do not need, and gives out slots and columns. */
void map_program_finish(MapProgram *program);

/* Whether two finished programs do the same with their known values. */
bool map_programs_alike(const MapProgram *a, const MapProgram *b);

/* A finished program that also carries `count` tangents. It has the same columns. */
MapProgram map_program_with_tangents(const MapProgram *program, int count);

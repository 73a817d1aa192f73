#include "formula/translate.h"

/*
 * C leaves the order of a call's arguments open, so instructions may be listed in another order by
 * another compiler. No value depends on that.
 */
static int add(Program *p, int a, int b)
{
    return program_binary(p, OP_ADD, a, b);
}

static int sub(Program *p, int a, int b)
{
    return program_binary(p, OP_SUB, a, b);
}

static int mul(Program *p, int a, int b)
{
    return program_binary(p, OP_MUL, a, b);
}

static int divide(Program *p, int a, int b)
{
    return program_binary(p, OP_DIV, a, b);
}

static int swap(Program *p, int a)
{
    return program_unary(p, OP_SWAP, a);
}

static int scale(Program *p, int a, double re, double im)
{
    return program_binary(p, OP_PARTS, a, program_constant(p, re, im));
}

/* sin(x + iy) = sin x cosh y + i cos x sinh y */
static int sine(Program *p, int a)
{
    return program_binary(p, OP_PARTS, program_unary(p, OP_CIRCLE, a),
                          program_unary(p, OP_HYPERBOLA, a));
}

/* The conjugate of cos(x + iy) = cos x cosh y - i sin x sinh y */
static int mirrored_cosine(Program *p, int a)
{
    return program_binary(p, OP_PARTS, swap(p, program_unary(p, OP_CIRCLE, a)),
                          program_unary(p, OP_HYPERBOLA, a));
}

static int exponential(Program *p, int a)
{
    return program_binary(p, OP_PARTS, swap(p, program_unary(p, OP_CIRCLE, swap(p, a))),
                          program_unary(p, OP_GROW, a));
}

/* Squares and multiplies from the highest bit of the exponent down. */
static int whole_power(Program *p, int a, int exponent)
{
    if (exponent < 0)
        return divide(p, program_constant(p, 1, 0), whole_power(p, a, -exponent));
    if (exponent <= 1)
        return exponent == 1 ? a : program_constant(p, 1, 0);
    const int square = program_unary(p, OP_SQUARE, whole_power(p, a, exponent / 2));
    return exponent % 2 ? mul(p, square, a) : square;
}

static int function_of(Program *p, ExprOp op, int a)
{
    switch (op) {
    case EXPR_NEG:
        return scale(p, a, -1, -1);
    case EXPR_EXP:
        return exponential(p, a);
    case EXPR_LOG:
        return program_unary(p, OP_LOG, a);
    case EXPR_SQRT:
        return program_unary(p, OP_SQRT, a);
    case EXPR_SIN:
        return sine(p, a);
    case EXPR_COS:
        return scale(p, mirrored_cosine(p, a), 1, -1);
    case EXPR_TAN:
        return divide(p, sine(p, a), function_of(p, EXPR_COS, a));
    case EXPR_SINH:
        return swap(p, sine(p, swap(p, a)));
    case EXPR_COSH:
        return mirrored_cosine(p, swap(p, a));
    case EXPR_TANH:
        return divide(p, function_of(p, EXPR_SINH, a), function_of(p, EXPR_COSH, a));
    case EXPR_CONJ:
        return scale(p, a, 1, -1);
    case EXPR_ABS:
        return program_unary(p, OP_MODULUS, a);
    case EXPR_FLOOR:
        return program_unary(p, OP_FLOOR, a);
    default:
        return program_unary(p, op == EXPR_RE ? OP_RE : OP_IM, a);
    }
}

static int node_value(Program *p, const ExprNode *node, int a, int b)
{
    switch (node->op) {
    case EXPR_Z:
        return OP_Z;
    case EXPR_C:
        return OP_C;
    case EXPR_VARIABLE:
        return program_state(p, node->exponent);
    case EXPR_WHEN:
        return program_binary(p, OP_WHEN, a, b);
    case EXPR_ADD:
        return add(p, a, b);
    case EXPR_SUB:
        return sub(p, a, b);
    case EXPR_MUL:
        return mul(p, a, b);
    case EXPR_DIV:
        return divide(p, a, b);
    case EXPR_POW:
        return exponential(p, mul(p, b, program_unary(p, OP_LOG, a)));
    case EXPR_POWI:
        return whole_power(p, a, node->exponent);
    default:
        return function_of(p, node->op, a);
    }
}

static int constant(Program *p, const Expr *function, int index)
{
    const ExprNode *node = &function->nodes[index];
    if (node->tunable)
        return program_tunable(p, index, node->value);
    if (p->exact && !node->whole && node->op != EXPR_I)
        return program_node(p, index);
    return program_constant(p, node->value.re, node->value.im);
}

/* The terms of a parameter are left out: they would give instructions another order. */
static void mark_needed(const Expr *function, bool *needed)
{
    needed[function->count - 1] = true;
    for (int k = 0; k < function->variables; k++)
        needed[function->next[k]] = true;
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        if (!node->uses)
            continue;
        needed[k] = true;
        needed[node->left < 0 ? k : node->left] = needed[node->right < 0 ? k : node->right] = true;
    }
}

int translate_value(Translation *translation)
{
    Program *p = translation->program;
    const Expr *function = translation->function;
    int *values = translation->values;
    bool needed[EXPR_MAX_NODES] = {0};
    mark_needed(function, needed);
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        const int a = node->left < 0 ? 0 : values[node->left];
        const int b = node->right < 0 ? 0 : values[node->right];
        if (needed[k])
            values[k] = node->uses ? node_value(p, node, a, b) : constant(p, function, k);
    }
    for (p->states = 0; p->states < function->variables; p->states++)
        p->next_state[p->states] = values[function->next[p->states]];
    return values[function->count - 1];
}

/* An instruction for a value and one for its change. */
typedef struct Changing {
    int value, change;
} Changing;

static int function_change(Program *p, ExprOp op, int value, Changing a)
{
    switch (op) {
    case EXPR_EXP:
        return mul(p, value, a.change);
    case EXPR_LOG:
        return divide(p, a.change, a.value);
    case EXPR_SQRT:
        return divide(p, scale(p, a.change, 0.5, 0.5), value);
    case EXPR_SIN:
    case EXPR_SINH:
        return mul(p, function_of(p, op == EXPR_SIN ? EXPR_COS : EXPR_COSH, a.value), a.change);
    case EXPR_COS:
        return mul(p, sine(p, a.value), scale(p, a.change, -1, -1));
    case EXPR_COSH:
        return mul(p, function_of(p, EXPR_SINH, a.value), a.change);
    case EXPR_TAN:
    case EXPR_TANH: {
        const int cosine = function_of(p, op == EXPR_TAN ? EXPR_COS : EXPR_COSH, a.value);
        return mul(p, whole_power(p, whole_power(p, cosine, -1), 2), a.change);
    }
    case EXPR_ABS:
        return divide(p, program_unary(p, OP_RE, mul(p, scale(p, a.value, 1, -1), a.change)),
                      value);
    default:
        return function_of(p, op, a.change); /* linear */
    }
}

static int node_change(Program *p, const ExprNode *node, int value, Changing a, Changing b)
{
    const int n = node->exponent;
    switch (node->op) {
    case EXPR_ADD:
    case EXPR_SUB:
        return node_value(p, node, a.change, b.change);
    case EXPR_WHEN:
        return node_value(p, node, a.change, b.value);
    case EXPR_FLOOR:
        return program_constant(p, 0, 0);
    case EXPR_MUL:
        return add(p, mul(p, a.change, b.value), mul(p, a.value, b.change));
    case EXPR_DIV:
        return divide(p, sub(p, a.change, mul(p, value, b.change)), b.value);
    case EXPR_POW:
        return mul(p, value,
                   add(p, mul(p, b.change, program_unary(p, OP_LOG, a.value)),
                       mul(p, b.value, divide(p, a.change, a.value))));
    case EXPR_POWI: {
        const int lower = n > 0 ? whole_power(p, a.value, n - 1) : divide(p, value, a.value);
        return mul(p, mul(p, lower, a.change), program_constant(p, n, 0));
    }
    default:
        return function_change(p, node->op, value, a);
    }
}

static int change_of(Translation *translation, int dz, int dc, bool along_orbit)
{
    Program *p = translation->program;
    const int zero = program_constant(p, 0, 0), first = p->states;
    const Changing none = {zero, zero};
    Changing nodes[EXPR_MAX_NODES], result = none;
    for (int k = 0; k < translation->function->count; k++) {
        const ExprNode *node = &translation->function->nodes[k];
        const Changing a = node->left < 0 ? none : nodes[node->left];
        const Changing b = node->right < 0 ? none : nodes[node->right];
        result.value = translation->values[k];
        result.change = node->op == EXPR_Z ? dz : node->op == EXPR_C ? dc : zero;
        if (node->op == EXPR_VARIABLE && along_orbit)
            result.change = program_state(p, first + node->exponent);
        if (a.change != zero || b.change != zero)
            result.change = node_change(p, node, result.value, a, b);
        nodes[k] = result;
    }
    for (int k = 0; along_orbit && k < translation->function->variables; k++)
        p->next_state[p->states++] = nodes[translation->function->next[k]].change;
    return result.change;
}

int translate_change(Translation *translation, int dz, int dc)
{
    return change_of(translation, dz, dc, false);
}

int translate_orbit_change(Translation *translation, int dz, int dc)
{
    return change_of(translation, dz, dc, true);
}

int translate_orbit_gradient(Translation *translation, bool is_start, int dz, int dc)
{
    Program *p = translation->program;
    const int z = translation->values[translation->function->count - 1];
    const int inverse = divide(p, program_constant(p, 1, 0), z);
    int parts[2];
    for (int axis = 0; axis < 2; axis++) {
        const int way = program_constant(p, !axis, axis), state = p->states++;
        const int before = is_start ? mul(p, dz, way) : program_state(p, state);
        const int after = translate_orbit_change(translation, before, mul(p, dc, way));
        p->next_state[state] = after;
        parts[axis] = program_unary(p, OP_RE, mul(p, after, inverse));
    }
    return mul(p, z, sub(p, parts[0], swap(p, parts[1])));
}

int translate_newton(Translation *translation)
{
    Program *p = translation->program;
    const int f = translation->values[translation->function->count - 1];
    const int zero = program_constant(p, 0, 0);
    const int along_x = translate_change(translation, program_constant(p, 1, 0), zero);
    const int q = divide(p, f, along_x);
    if (expr_is_holomorphic(translation->function, USES_Z))
        return q;

    /* The step x + iy solves x along_x + y along_y = f, or x + y r = q, for real x and y. */
    const int i = program_constant(p, 0, 1);
    const int r = divide(p, translate_change(translation, i, zero), along_x);
    const int y = divide(p, program_unary(p, OP_IM, q), program_unary(p, OP_IM, r));
    return add(p, q, mul(p, y, sub(p, i, r)));
}

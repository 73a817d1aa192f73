#include "formula/symmetry.h"

#include <stdlib.h>

/* The factor that a value gains when z changes sign. */
enum { ODD = -1, NEITHER = 0, EVEN = 1 };

/* An odd divisor is left out, because at a pole its sign is lost. */
static int parity(const ExprNode *node, int a, int b)
{
    switch (node->op) {
    case EXPR_Z:
        return ODD;
    case EXPR_ADD:
    case EXPR_SUB:
        return a == b ? a : NEITHER;
    case EXPR_MUL:
        return a * b;
    case EXPR_DIV:
        return b == EVEN ? a : NEITHER;
    case EXPR_POWI:
        return node->exponent % 2 == 0 ? abs(a) : node->exponent > 0 || a == EVEN ? a : NEITHER;
    case EXPR_ABS:
        return abs(a);
    case EXPR_FLOOR:
        return a == EVEN ? a : NEITHER;
    case EXPR_WHEN:
        return b == EVEN ? a : NEITHER;
    default:
        return a;
    }
}

Symmetry symmetry_of(const Expr *function)
{
    int parities[EXPR_MAX_NODES], last = NEITHER;
    bool conjugate = true;
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        /* Branch cuts have a side, and vast angles are not reduced symmetrically. */
        if (node->uses && (node->op == EXPR_POW || (node->op >= EXPR_EXP && node->op < EXPR_CONJ)))
            return (Symmetry){false, false};
        conjugate &= node->value.im == 0 && node->op != EXPR_IM && node->op != EXPR_FLOOR;
        last = parities[k] = parity(node, node->left < 0 ? EVEN : parities[node->left],
                                    node->right < 0 ? EVEN : parities[node->right]);
    }
    if (function->start)
        conjugate &= symmetry_of(function->start).conjugate;
    return (Symmetry){conjugate, last != NEITHER && expr_is_plain(function)};
}

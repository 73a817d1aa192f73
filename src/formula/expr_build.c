#include "formula/expr_build.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"

Expr *expr_new(void)
{
    Expr *expr = allocate(1, sizeof *expr);
    expr->phase = expr->shown[SHOWN_OUTSIDE] = expr->shown[SHOWN_INSIDE] = -1;
    return expr;
}

void expr_free(Expr *expr)
{
    if (!expr)
        return;
    for (int k = 0; k < expr->count; k++)
        free(expr->nodes[k].digits);
    expr_free(expr->start);
    free(expr->nodes);
    free(expr->parameters);
    free(expr);
}

static bool is_whole(Complex value)
{
    return value.im == 0 && fabs(value.re) < 1e9 && value.re == floor(value.re);
}

static void read_digits(ExprNode *node)
{
    MPFR_DECL_INIT(value, DBL_MANT_DIG);
    const bool exact = decimal_digits_to_mpfr(value, node->digits);
    node->value.re = mpfr_get_d(value, MPFR_RNDN);
    node->whole = exact && mpfr_integer_p(value) && is_whole(node->value);
}

static bool keeps_whole(const ExprNode *node, const ExprNode *left, const ExprNode *right)
{
    if (node->op == EXPR_WHEN)
        return left->whole && (node->uses || right->whole);
    if (node->op == EXPR_POW || node->op > EXPR_NEG || (node->op == EXPR_DIV && node->uses))
        return false;
    return node->exponent >= 0 && left->whole && right->whole && is_whole(node->value);
}

static int store(Expr *expr, ExprNode node)
{
    if (expr->count == EXPR_MAX_NODES) {
        free(node.digits);
        return -1;
    }
    if (expr->count % 16 == 0)
        expr->nodes = reallocate(expr->nodes, (size_t)expr->count + 16, sizeof node);
    expr->nodes[expr->count] = node;
    expr->uses |= node.uses;
    return expr->count++;
}

int expr_append(Expr *expr, ExprNode node)
{
    const ExprNode none = {.whole = true};
    const ExprNode *left = node.left < 0 ? &none : &expr->nodes[node.left];
    const ExprNode *right = node.right < 0 ? &none : &expr->nodes[node.right];
    node.uses = node.op == EXPR_Z || node.op == EXPR_VARIABLE ? USES_Z
                : node.op == EXPR_C                           ? USES_C
                                                              : left->uses | right->uses;
    node.tunable = !node.uses && (node.tunable || left->tunable || right->tunable);
    if (node.digits)
        read_digits(&node);
    else if (!node.uses)
        node.value = expr_apply(&node, left->value, right->value);
    if (node.left >= 0)
        node.whole = !node.tunable && keeps_whole(&node, left, right);
    return store(expr, node);
}

void expr_mark_operands(const Expr *expr, bool *marked, bool slopes)
{
    for (int k = expr->count - 1; k >= 0; k--) {
        const ExprNode *node = &expr->nodes[k];
        if (marked[k] && node->left >= 0 && !(slopes && node->op == EXPR_FLOOR))
            marked[node->left] = true;
        if (marked[k] && node->right >= 0 && !(slopes && node->op == EXPR_WHEN))
            marked[node->right] = true;
    }
}

static void mark_results(const Expr *expr, int z, bool *marked)
{
    marked[z] = true;
    for (int k = 0; k < expr->variables; k++)
        marked[expr->next[k]] = true;
    for (int k = 0; k < expr->turn_count; k++)
        marked[expr->turns[k]] = true;
}

static int copy_node(Expr *to, ExprNode node, const int *moved)
{
    node.left = node.left < 0 ? -1 : moved[node.left];
    node.right = node.right < 0 ? -1 : moved[node.right];
    node.digits = duplicate(node.digits);
    return store(to, node);
}

Expr *expr_cut(const Expr *heap, int z)
{
    bool marked[EXPR_MAX_NODES] = {0};
    int moved[EXPR_MAX_NODES] = {0};
    mark_results(heap, z, marked);
    expr_mark_operands(heap, marked, false);
    Expr *expr = expr_new();
    for (int k = 0; k < heap->count; k++)
        if (marked[k])
            moved[k] = copy_node(expr, heap->nodes[k], moved);
    expr->phase = heap->phase;
    expr->until = heap->until;
    expr->unwatched = heap->unwatched;
    for (int k = 0; k < SHOWN_COUNT; k++)
        expr->shown[k] = heap->shown[k];
    for (; expr->variables < heap->variables; expr->variables++)
        expr->next[expr->variables] = moved[heap->next[expr->variables]];
    for (; expr->turn_count < heap->turn_count; expr->turn_count++)
        expr->turns[expr->turn_count] = moved[heap->turns[expr->turn_count]];
    if (moved[z] == expr->count - 1 || copy_node(expr, heap->nodes[z], moved) >= 0)
        return expr;
    expr_free(expr);
    return NULL;
}

bool expr_is_holomorphic(const Expr *expr, int variables)
{
    bool marked[EXPR_MAX_NODES] = {0};
    mark_results(expr, expr->count - 1, marked);
    expr_mark_operands(expr, marked, true);
    for (int k = 0; k < expr->count; k++) {
        const ExprNode *node = &expr->nodes[k];
        if (marked[k] && node->op >= EXPR_CONJ && node->op <= EXPR_IM && (node->uses & variables))
            return false;
    }
    return !expr->start || expr_is_holomorphic(expr->start, variables);
}

Expr *expr_idle_start(int variables)
{
    Expr *start = expr_new();
    const int zero = expr_append(start, (ExprNode){EXPR_NUMBER, -1, -1, .digits = duplicate("0")});
    expr_append(start, (ExprNode){EXPR_Z, -1, .right = -1});
    for (; start->variables < variables; start->variables++)
        start->next[start->variables] = zero;
    return start;
}

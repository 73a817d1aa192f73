#include "dynamics/graph.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static int append(Graph *graph, ExprNode node)
{
    if (graph->count == graph->capacity) {
        ExprNode *more = allocate((size_t)graph->capacity * 2, sizeof *more);
        memcpy(more, graph->nodes, (size_t)graph->count * sizeof *more);
        free(graph->nodes);
        graph->nodes = more;
        graph->capacity *= 2;
    }
    if (node.left >= 0) {
        const ExprNode *a = &graph->nodes[node.left];
        const ExprNode *b = node.right < 0 ? a : &graph->nodes[node.right];
        node.uses = a->uses | b->uses;
        node.tunable = !node.uses && (a->tunable || b->tunable);
        if (!node.uses)
            node.value = expr_apply(&node, a->value, b->value);
    }
    graph->nodes[graph->count] = node;
    return graph->count++;
}

/* A number without digits is exactly its value. */
static int number(Graph *graph, double re, double im)
{
    return append(graph, (ExprNode){EXPR_NUMBER, -1, -1, .value = {re, im}, .whole = true});
}

static bool is_one(const Graph *graph, int index)
{
    const ExprNode *node = &graph->nodes[index];
    return !node->uses && node->whole && node->value.re == 1 && node->value.im == 0;
}

/* For operations that take 0 to 0, or whose operand is not GRAPH_ZERO. */
static int unary(Graph *graph, ExprOp op, int a)
{
    return a == GRAPH_ZERO ? a : append(graph, (ExprNode){op, a, .right = -1});
}

static int binary(Graph *graph, ExprOp op, int a, int b)
{
    if (op == EXPR_ADD || op == EXPR_SUB) {
        if (b == GRAPH_ZERO)
            return a;
        if (a == GRAPH_ZERO)
            return op == EXPR_ADD ? b : unary(graph, EXPR_NEG, b);
    } else if (a == GRAPH_ZERO || (b == GRAPH_ZERO && op == EXPR_MUL)) {
        return GRAPH_ZERO;
    } else if (b == GRAPH_ZERO) {
        b = number(graph, 0, 0);
    } else if (is_one(graph, b) || (op == EXPR_MUL && is_one(graph, a))) {
        return is_one(graph, b) ? a : b;
    }
    return append(graph, (ExprNode){op, a, .right = b});
}

static int power(Graph *graph, int a, int exponent)
{
    if (exponent == 0 || exponent == 1)
        return exponent ? a : number(graph, 1, 0);
    return append(graph, (ExprNode){EXPR_POWI, a, -1, .exponent = exponent});
}

int graph_init(Graph *graph, const Expr *function)
{
    *graph = (Graph){.count = function->count, .capacity = 4 * function->count + 16};
    graph->nodes = allocate((size_t)graph->capacity, sizeof *graph->nodes);
    memcpy(graph->nodes, function->nodes, (size_t)function->count * sizeof *graph->nodes);
    graph->z = append(graph, (ExprNode){EXPR_Z, -1, -1, .uses = USES_Z});
    graph->variables = graph->own = function->variables;
    memcpy(graph->next, function->next, sizeof function->next);
    return graph->f = function->count - 1;
}

void graph_free(Graph *graph)
{
    free(graph->nodes);
}

/* The derivative of the holomorphic function of one operand that is node `self`. */
static int outer_slope(Graph *graph, int self)
{
    const ExprNode node = graph->nodes[self];
    const int a = node.left;
    switch (node.op) {
    case EXPR_POWI:
        return binary(graph, EXPR_MUL, power(graph, a, node.exponent - 1),
                      node.exponent ? number(graph, node.exponent, 0) : GRAPH_ZERO);
    case EXPR_EXP:
        return self;
    case EXPR_LOG:
        return power(graph, a, -1);
    case EXPR_SQRT:
        return binary(graph, EXPR_DIV, number(graph, 0.5, 0), self);
    case EXPR_SIN:
        return unary(graph, EXPR_COS, a);
    case EXPR_COS:
        return unary(graph, EXPR_NEG, unary(graph, EXPR_SIN, a));
    case EXPR_SINH:
        return unary(graph, EXPR_COSH, a);
    case EXPR_COSH:
        return unary(graph, EXPR_SINH, a);
    default:
        return power(graph,
                     power(graph, unary(graph, node.op == EXPR_TAN ? EXPR_COS : EXPR_COSH, a), -1),
                     2);
    }
}

/* The chain rule for node `self`, whose operands change at the rates da and db. */
static int chain(Graph *graph, int self, int da, int db)
{
    const ExprNode node = graph->nodes[self];
    const int a = node.left, b = node.right;
    switch (node.op) {
    case EXPR_ADD:
    case EXPR_SUB:
        return binary(graph, node.op, da, db);
    case EXPR_NEG:
    case EXPR_CONJ:
    case EXPR_RE:
    case EXPR_IM:
        return unary(graph, node.op, da);
    case EXPR_FLOOR:
        return GRAPH_ZERO;
    case EXPR_WHEN:
        return da == GRAPH_ZERO ? da : append(graph, (ExprNode){EXPR_WHEN, da, .right = b});
    case EXPR_MUL: {
        const int by_a = binary(graph, EXPR_MUL, da, b);
        return binary(graph, EXPR_ADD, by_a, binary(graph, EXPR_MUL, a, db));
    }
    case EXPR_DIV:
        return binary(graph, EXPR_DIV,
                      binary(graph, EXPR_SUB, da, binary(graph, EXPR_MUL, self, db)), b);
    case EXPR_POW: {
        const int by_a = binary(graph, EXPR_DIV, binary(graph, EXPR_MUL, da, b), a);
        const int by_b =
            db == GRAPH_ZERO ? db : binary(graph, EXPR_MUL, unary(graph, EXPR_LOG, a), db);
        return binary(graph, EXPR_MUL, self, binary(graph, EXPR_ADD, by_a, by_b));
    }
    case EXPR_ABS: {
        const int product = binary(graph, EXPR_MUL, unary(graph, EXPR_CONJ, a), da);
        return binary(graph, EXPR_DIV, unary(graph, EXPR_RE, product), self);
    }
    default:
        return binary(graph, EXPR_MUL, outer_slope(graph, self), da);
    }
}

/* The nodes of the rates at which the leaves change. */
typedef struct Seeds {
    int z, c, variables[EXPR_MAX_VARIABLES];
} Seeds;

static void derive(Graph *graph, const Seeds *seeds, const int *of, int *results, int count)
{
    int last = 0;
    for (int k = 0; k < count; k++)
        last = of[k] > last ? of[k] : last;
    int *rates = allocate((size_t)last + 1, sizeof *rates);
    for (int k = 0; k <= last; k++) {
        const ExprNode node = graph->nodes[k];
        const int da = node.left < 0 ? GRAPH_ZERO : rates[node.left];
        const int db = node.right < 0 ? GRAPH_ZERO : rates[node.right];
        if (node.op == EXPR_Z || node.op == EXPR_C)
            rates[k] = node.op == EXPR_Z ? seeds->z : seeds->c;
        else if (node.op == EXPR_VARIABLE && node.exponent < graph->own)
            rates[k] = seeds->variables[node.exponent];
        else
            rates[k] = da == GRAPH_ZERO && db == GRAPH_ZERO ? GRAPH_ZERO : chain(graph, k, da, db);
    }
    for (int k = 0; k < count; k++)
        results[k] = rates[of[k]];
    free(rates);
}

void graph_derive_each(Graph *graph, ExprOp op, int which, bool along_i, const int *of, int *rates,
                       int count)
{
    const int way = number(graph, !along_i, along_i);
    Seeds seeds = {.z = op == EXPR_Z ? way : GRAPH_ZERO, .c = op == EXPR_C ? way : GRAPH_ZERO};
    for (int k = 0; k < graph->own; k++)
        seeds.variables[k] = op == EXPR_VARIABLE && k == which ? way : GRAPH_ZERO;
    derive(graph, &seeds, of, rates, count);
}

int graph_derive(Graph *graph, int of, ExprOp variable, bool along_i)
{
    int rate;
    graph_derive_each(graph, variable, 0, along_i, &of, &rate, 1);
    return rate == GRAPH_ZERO ? number(graph, 0, 0) : rate;
}

static int new_variable(Graph *graph)
{
    return append(graph, (ExprNode){EXPR_VARIABLE, -1, -1, USES_Z, .exponent = graph->variables++});
}

int graph_carry_rates(Graph *graph, Complex dc)
{
    const int first = graph->variables;
    int of[1 + EXPR_MAX_VARIABLES] = {graph->f};
    Seeds seeds = {.z = new_variable(graph)};
    seeds.c = dc.re == 0 && dc.im == 0 ? GRAPH_ZERO : number(graph, dc.re, dc.im);
    for (int k = 0; k < graph->own; k++) {
        seeds.variables[k] = new_variable(graph);
        of[1 + k] = graph->next[k];
    }
    derive(graph, &seeds, of, graph->next + first, 1 + graph->own);
    for (int k = first; k < graph->variables; k++)
        graph->next[k] = graph->next[k] == GRAPH_ZERO ? number(graph, 0, 0) : graph->next[k];
    return first;
}

static int decimal(Graph *graph, const Decimal *exact)
{
    const double value = decimal_to_double(exact);
    if (decimal_sign(exact) == 0)
        return GRAPH_ZERO;
    return append(graph, (ExprNode){EXPR_NUMBER, -1, -1, .value = {value, 0},
                                    .whole = strcmp(exact->text, "1") == 0, .digits = exact->text});
}

/* The x + iy that solves x along_x + y along_y = f. */
static int solve_real(Graph *graph, int f, int along_x, int along_y)
{
    const int q = binary(graph, EXPR_DIV, f, along_x),
              r = binary(graph, EXPR_DIV, along_y, along_x);
    const int q_im = unary(graph, EXPR_IM, q);
    const int y = binary(graph, EXPR_DIV, q_im, unary(graph, EXPR_IM, r));
    const int x = unary(graph, EXPR_RE, binary(graph, EXPR_SUB, q, binary(graph, EXPR_MUL, y, r)));
    return binary(graph, EXPR_ADD, x, binary(graph, EXPR_MUL, y, number(graph, 0, 1)));
}

NewtonNodes graph_newton(Graph *graph, int f, bool holomorphic, const DecimalComplex *omega)
{
    const int along_x = graph_derive(graph, f, EXPR_Z, false);
    const int step = holomorphic
                         ? binary(graph, EXPR_DIV, f, along_x)
                         : solve_real(graph, f, along_x, graph_derive(graph, f, EXPR_Z, true));
    const int re = decimal(graph, &omega->re), im = decimal(graph, &omega->im);
    const int divisor =
        binary(graph, EXPR_ADD, re, binary(graph, EXPR_MUL, im, number(graph, 0, 1)));
    return (NewtonNodes){step,
                         binary(graph, EXPR_SUB, graph->z, binary(graph, EXPR_DIV, step, divisor))};
}

int graph_settling_step(Graph *graph, int next, const Basins *basins)
{
    const int step = binary(graph, EXPR_SUB, next, graph->z);
    if (!basins_have_cycles(basins))
        return step;
    const int one = number(graph, 1, 0);
    int sum = binary(graph, EXPR_DIV, one, step);
    for (const Sink *sink = basins->sinks; sink < basins->sinks + basins->count; sink++) {
        if (sink->weight == 0)
            continue;
        const int gap =
            binary(graph, EXPR_SUB, graph->z, number(graph, sink->point.re, sink->point.im));
        sum = binary(graph, EXPR_ADD, sum,
                     binary(graph, EXPR_DIV, number(graph, sink->weight, 0), gap));
    }
    return binary(graph, EXPR_DIV, one, sum);
}

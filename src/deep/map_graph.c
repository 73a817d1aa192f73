#include "deep/map_graph.h"

#include <stdlib.h>

#include "base/memory.h"

enum { MOST_NODES = 3000 };

static bool stays_real(ExprOp op)
{
    return (op >= EXPR_ADD && op <= EXPR_DIV) || op == EXPR_POWI || op == EXPR_NEG ||
           op == EXPR_EXP || (op >= EXPR_SIN && op <= EXPR_TANH) || op == EXPR_CONJ;
}

MapGraph map_graph_open(const Graph *source, int varies)
{
    const MapGraph map = {
        .graph = {.nodes = allocate(MOST_NODES, sizeof(ExprNode)), .capacity = MOST_NODES},
        .varies = varies,
        .source = source,
        .copies = allocate((size_t)source->count, sizeof(int)),
        .real = allocate((size_t)source->count, sizeof(bool)),
    };
    for (int k = 0; k < source->count; k++) {
        const ExprNode *node = &source->nodes[k];
        map.copies[k] = -1;
        if (!node->uses)
            map.real[k] = node->value.im == 0;
        else if (stays_real(node->op))
            map.real[k] = map.real[node->left] && (node->right < 0 || map.real[node->right]);
        else
            map.real[k] = node->op == EXPR_ABS || node->op == EXPR_RE || node->op == EXPR_IM;
    }
    return map;
}

void map_graph_close(MapGraph *map)
{
    free(map->copies);
    free(map->real);
}

static bool is_same(const ExprNode *a, const ExprNode *b)
{
    if (a->op != b->op || a->left != b->left || a->right != b->right)
        return false;
    if (a->op != EXPR_NUMBER)
        return a->exponent == b->exponent;
    return a->value.re == b->value.re && a->value.im == b->value.im &&
           (a->digits == b->digits || (a->whole && b->whole));
}

static int share(MapGraph *map, ExprNode node)
{
    Graph *graph = &map->graph;
    if (node.left >= 0)
        node.uses =
            graph->nodes[node.left].uses | (node.right < 0 ? 0 : graph->nodes[node.right].uses);
    for (int k = 0; k < graph->count; k++)
        if (is_same(&graph->nodes[k], &node))
            return k;
    if (graph->count == graph->capacity) {
        map->why = "its length";
        return 0;
    }
    graph->nodes[graph->count] = node;
    return graph->count++;
}

int map_graph_node(MapGraph *map, ExprOp op, int left, int right)
{
    return share(map, (ExprNode){.op = op, .left = left, .right = right});
}

int map_graph_number(MapGraph *map, double re, double im)
{
    return share(map, (ExprNode){EXPR_NUMBER, -1, -1, .value = {re, im}, .whole = true});
}

static int power(MapGraph *map, int a, int exponent)
{
    if (exponent < 0)
        return map_graph_node(map, EXPR_DIV, map_graph_number(map, 1, 0), power(map, a, -exponent));
    if (exponent <= 1)
        return exponent == 1 ? a : map_graph_number(map, 1, 0);
    const int half = power(map, a, exponent / 2);
    const int square = map_graph_node(map, EXPR_MUL, half, half);
    return exponent % 2 ? map_graph_node(map, EXPR_MUL, square, a) : square;
}

/* sin a = -i sinh ia, cos a = cosh ia, and tan likewise. */
static int hyperbolic(MapGraph *map, ExprOp op, int a)
{
    const bool circular = op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN;
    if (circular)
        a = map_graph_node(map, EXPR_MUL, map_graph_number(map, 0, 1), a);
    if (op == EXPR_COS || op == EXPR_COSH)
        return map_graph_node(map, EXPR_COSH, a, -1);
    int odd = map_graph_node(map, EXPR_SINH, a, -1);
    if (op == EXPR_TAN || op == EXPR_TANH)
        odd = map_graph_node(map, EXPR_DIV, odd, map_graph_node(map, EXPR_COSH, a, -1));
    return circular ? map_graph_node(map, EXPR_MUL, map_graph_number(map, 0, -1), odd) : odd;
}

static const char *obstacle(const MapGraph *map, const ExprNode *node)
{
    if (node->op == EXPR_ABS)
        return map->real[node->left] ? NULL : "abs of a complex number";
    if (node->op == EXPR_LOG || node->op == EXPR_SQRT || node->op == EXPR_POW)
        return "log, sqrt or a power that is not whole";
    const bool fits = stays_real(node->op) || node->op == EXPR_RE || node->op == EXPR_IM ||
                      node->op == EXPR_Z || node->op == EXPR_C;
    return fits ? NULL : "a condition, a rounding or a function made of them";
}

static int rewrite(MapGraph *map, ExprNode node)
{
    const bool varies = node.uses & map->varies;
    if (varies && node.op == EXPR_POWI && node.exponent % 2 == 0 &&
        map->source->nodes[node.left].op == EXPR_ABS) {
        const int a = map_graph_copy(map, map->source->nodes[node.left].left);
        const int norm = map_graph_node(map, EXPR_MUL, a, map_graph_node(map, EXPR_CONJ, a, -1));
        return power(map, map_graph_node(map, EXPR_RE, norm, -1), node.exponent / 2);
    }
    if (varies && !map->why)
        map->why = obstacle(map, &node);
    node.left = node.left < 0 ? -1 : map_graph_copy(map, node.left);
    node.right = node.right < 0 ? -1 : map_graph_copy(map, node.right);
    if (varies && node.op == EXPR_POWI)
        return power(map, node.left, node.exponent);
    if (varies && node.op >= EXPR_SIN && node.op <= EXPR_TANH)
        return hyperbolic(map, node.op, node.left);
    return share(map, node);
}

int map_graph_copy(MapGraph *map, int source_node)
{
    if (map->copies[source_node] < 0)
        map->copies[source_node] = rewrite(map, map->source->nodes[source_node]);
    return map->copies[source_node];
}

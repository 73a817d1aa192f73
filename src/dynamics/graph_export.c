#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "dynamics/graph.h"
#include "formula/expr_build.h"

static bool same_node(const ExprNode *a, const ExprNode *b)
{
    return a->op == b->op && a->left == b->left && a->right == b->right &&
           a->exponent == b->exponent && !a->tunable && !b->tunable &&
           (!a->digits || strcmp(a->digits, b->digits) == 0);
}

/* A graph's own numbers are i, or real and exactly their value. */
static int add_once(Expr *heap, ExprNode node)
{
    Buffer digits = {0};
    if (node.op == EXPR_NUMBER && node.value.im != 0)
        node.op = EXPR_I;
    else if (node.digits)
        buffer_add(&digits, node.digits);
    else if (node.op == EXPR_NUMBER)
        buffer_printf(&digits, "%.17g", node.value.re);
    node.digits = digits.text;
    for (int k = 0; k < heap->count; k++) {
        if (same_node(&node, &heap->nodes[k])) {
            free(node.digits);
            return k;
        }
    }
    return expr_append(heap, node);
}

int graph_export(const Graph *graph, int of, Expr *heap, int z)
{
    bool *needed = allocate((size_t)of + 1, sizeof *needed);
    int *places = allocate((size_t)of + 1, sizeof *places), place = z;
    needed[of] = true;
    for (int k = of; k >= 0; k--) {
        const ExprNode *node = &graph->nodes[k];
        needed[node->left < 0 ? k : node->left] |= needed[k];
        needed[node->right < 0 ? k : node->right] |= needed[k];
    }
    for (int k = 0; k <= of && place >= 0; k++) {
        if (!needed[k])
            continue;
        ExprNode node = graph->nodes[k];
        node.left = node.left < 0 ? -1 : places[node.left];
        node.right = node.right < 0 ? -1 : places[node.right];
        place = places[k] = node.op == EXPR_Z ? z : add_once(heap, node);
    }
    free(needed);
    free(places);
    return place;
}

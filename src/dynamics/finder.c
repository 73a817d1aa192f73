#include "dynamics/finder.h"

#include <string.h>

#include "base/memory.h"
#include "dynamics/graph.h"
#include "formula/expr_build.h"
#include "scene/function.h"

/* The functions below pass -1 on, which stands for a tree that is full. */
static int binary(Expr *heap, ExprOp op, int a, int b)
{
    return a < 0 || b < 0 ? -1 : expr_append(heap, (ExprNode){op, a, .right = b});
}

static int leaf(Expr *heap, ExprOp op, int number)
{
    return expr_append(heap, (ExprNode){op, -1, -1, .exponent = number});
}

static int number(Expr *heap, const char *digits)
{
    return expr_append(heap, (ExprNode){EXPR_NUMBER, -1, -1, .digits = duplicate(digits)});
}

/* Nodes of a heap: z, and the function with its first two derivatives there. */
typedef struct Jet {
    int z, f, slope, bend;
} Jet;

static Jet jet_at(Expr *heap, const Expr *function, int z, bool bends)
{
    Graph graph;
    const int f = graph_init(&graph, function), slope = graph_derive(&graph, f, EXPR_Z, false);
    Jet jet = {z, graph_export(&graph, f, heap, z), graph_export(&graph, slope, heap, z), -1};
    if (bends)
        jet.bend = graph_export(&graph, graph_derive(&graph, slope, EXPR_Z, false), heap, z);
    graph_free(&graph);
    return jet;
}

/* Each is Newton's step u with a correction by t = f f''/f'^2, in which no power of f overflows. */
static int corrected_step(Expr *heap, Finder finder, Jet jet)
{
    const int u = binary(heap, EXPR_DIV, jet.f, jet.slope);
    if (finder == FINDER_NEWTON)
        return u;
    const int t = binary(heap, EXPR_MUL, u, binary(heap, EXPR_DIV, jet.bend, jet.slope));
    const int part =
        finder == FINDER_SCHROEDER ? t : binary(heap, EXPR_MUL, t, number(heap, "0.5"));
    if (finder == FINDER_HOUSEHOLDER)
        return binary(heap, EXPR_MUL, u, binary(heap, EXPR_ADD, number(heap, "1"), part));
    return binary(heap, EXPR_DIV, u, binary(heap, EXPR_SUB, number(heap, "1"), part));
}

/* Its variables are the previous z, and the function's value there. */
static int secant_step(Expr *heap, Jet jet)
{
    const int run = binary(heap, EXPR_SUB, jet.z, leaf(heap, EXPR_VARIABLE, 0));
    const int rise = binary(heap, EXPR_SUB, jet.f, leaf(heap, EXPR_VARIABLE, 1));
    heap->variables = 2;
    heap->next[0] = jet.z;
    heap->next[1] = jet.f;
    return binary(heap, EXPR_DIV, binary(heap, EXPR_MUL, jet.f, run), rise);
}

/* The first secant is the tangent: the point before the first is where that meets 0. */
static Expr *secant_start(const Expr *function)
{
    Expr *heap = expr_new();
    int z = leaf(heap, EXPR_Z, 0);
    if (function->start) {
        Graph graph;
        const int last = graph_init(&graph, function->start);
        z = graph_export(&graph, last, heap, z);
        graph_free(&graph);
    }
    const Jet jet = jet_at(heap, function, z, false);
    heap->variables = 2;
    heap->next[0] = binary(heap, EXPR_SUB, z, corrected_step(heap, FINDER_NEWTON, jet));
    heap->next[1] = number(heap, "0");
    Expr *start = heap->next[0] < 0 || heap->next[1] < 0 ? NULL : expr_cut(heap, z);
    expr_free(heap);
    return start;
}

/* step / omega, with an omega that may move without shaping a shader. */
static int relaxed(Expr *heap, int step, const DecimalComplex *omega)
{
    if (strcmp(decimal_text(&omega->re), "1") == 0 && decimal_sign(&omega->im) == 0)
        return step;
    const int re = number(heap, decimal_text(&omega->re));
    const int im =
        binary(heap, EXPR_MUL, number(heap, decimal_text(&omega->im)), leaf(heap, EXPR_I, 0));
    const int sum =
        re < 0 || im < 0 ? -1 : expr_append(heap, (ExprNode){EXPR_ADD, re, im, .tunable = true});
    return binary(heap, EXPR_MUL, step, binary(heap, EXPR_DIV, number(heap, "1"), sum));
}

/* Takes the function's start and parameters. NULL if it would be too long. */
static Expr *finder_map(Expr *function, const Scene *scene)
{
    const bool secant = scene->finder == FINDER_SECANT;
    Expr *heap = expr_new();
    const Jet jet =
        jet_at(heap, function, leaf(heap, EXPR_Z, 0), !secant && scene->finder != FINDER_NEWTON);
    const int step = secant ? secant_step(heap, jet) : corrected_step(heap, scene->finder, jet);
    const int next = binary(heap, EXPR_SUB, jet.z, relaxed(heap, step, &scene->omega));
    Expr *map = next < 0 ? NULL : expr_cut(heap, next);
    expr_free(heap);
    if (!map)
        return NULL;
    map->uses = function->uses;
    map->moves_z = function->moves_z;
    map->parameter_count = function->parameter_count;
    map->parameters = function->parameters;
    function->parameters = NULL;
    map->start = secant ? secant_start(function) : function->start;
    function->start = secant ? function->start : NULL;
    if (map->start || !secant)
        return map;
    expr_free(map);
    return NULL;
}

Expr *scene_map(const Scene *scene, Error *error)
{
    Expr *function = scene_parse(scene, error);
    if (!function || scene->finder == FINDER_AUTO || scene_is_newton(scene))
        return function;
    Expr *map = finder_map(function, scene);
    expr_free(function);
    if (!map)
        error_set(error, ERROR_INPUT,
                  "the function is too long for this finder, with its derivatives");
    return map;
}

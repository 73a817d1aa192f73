/* Where the automatic values of `ending` and `start` differ from escape and 0. */
#include "scene/function.h"

static bool has_poles(const Expr *function)
{
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        const ExprNode *right = node->right < 0 ? node : &function->nodes[node->right];
        const bool inverts = node->op == EXPR_TAN || node->op == EXPR_TANH ||
                             (node->op == EXPR_POWI && node->exponent < 0) ||
                             (node->op == EXPR_POW && !right->uses && right->value.re < 0);
        if ((inverts && node->uses & USES_Z) || (node->op == EXPR_DIV && right->uses & USES_Z))
            return true;
    }
    return false;
}

/* Without poles, the points that do not escape are the set that the literature draws in black. */
bool scene_may_arrive(const Scene *scene)
{
    if (scene->ending != ENDS_AUTO || scene->method != METHOD_ESCAPE || scene->relief > 0 ||
        scene->fractal > FRACTAL_JULIA || !scene->function || scene->finder != FINDER_AUTO)
        return false;
    Error unused;
    Expr *function = scene_parse(scene, &unused);
    const bool may = function && !function->until && function->phase < 0 && has_poles(function);
    expr_free(function);
    return may;
}

static bool has_jumps(const Expr *function)
{
    for (int k = 0; k < function->count; k++)
        if (function->nodes[k].uses && function->nodes[k].op >= EXPR_FLOOR)
            return true;
    return false;
}

/* Only one analytic map has critical points that tell its fate. That of z^d + c is 0. */
bool scene_could_seek_start(const Scene *scene)
{
    if (scene->fractal != FRACTAL_MANDELBROT || (!scene->function && scene->finder == FINDER_AUTO))
        return false;
    Error unused;
    Expr *function = scene_parse(scene, &unused);
    const bool could = function && function->variables == 0 && !function->moves_z &&
                       expr_uses(function) == (USES_Z | USES_C) && !has_jumps(function) &&
                       expr_is_holomorphic(function, USES_Z | USES_C) &&
                       (scene->finder != FINDER_AUTO || expr_power_degree(function) == 0);
    expr_free(function);
    return could;
}

bool scene_seeks_start(const Scene *scene)
{
    return !scene_given(scene, "start") && !decimal_sign(&scene->start.re) &&
           !decimal_sign(&scene->start.im) && scene_could_seek_start(scene);
}

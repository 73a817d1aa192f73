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
        scene->fractal > FRACTAL_JULIA || !scene->function)
        return false;
    Error unused;
    Expr *function = scene_parse(scene, &unused);
    const bool may = function && !function->until && function->phase < 0 && has_poles(function);
    expr_free(function);
    return may;
}

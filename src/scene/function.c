#include "scene/function.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/spelling.h"
#include "scene/settings.h"

static Settings settings_of(const Scene *scene)
{
    Settings settings = {0};
    Error unused; /* the text was checked when it was set */
    settings_read(&settings, scene->set, &unused);
    return settings;
}

static Expr *parse(const Scene *scene, ExprContext context, Error *error)
{
    Settings settings = settings_of(scene);
    ExprSetting list[EXPR_MAX_NAMES];
    for (int k = 0; k < settings.count; k++)
        list[k] = (ExprSetting){settings.at[k].name, &settings.at[k].value};
    context.start = scene->start_is_critical ? NULL : scene->start_formula;
    context.settings = list;
    context.setting_count = settings.count;
    Expr *function = expr_parse_in(scene_function(scene), &context, error);
    settings_free(&settings);
    return function;
}

/* Its numbers were worked out from the parameters, and move with them. */
static bool add_critical_start(Expr *function, const Scene *scene, Error *error)
{
    Expr *start = function->start = expr_parse(scene->start_formula, error);
    function->moves_z = true;
    for (int k = 0; start && function->parameter_count > 0 && k < start->count; k++) {
        start->nodes[k].tunable = !start->nodes[k].uses;
        start->nodes[k].whole = false;
    }
    return start != NULL;
}

/*
 * Only whole powers zoom without end. Newton is left out, since a polynomial has other colors, and
 * they must not change on the way down.
 */
static Expr *parse_map(const Scene *scene, bool shows, Error *error)
{
    const bool deep = !scene_finds_roots(scene) && decimal_log2(&scene->radius) < log2(1e-9);
    Expr *function = parse(scene,
                           (ExprContext){.julia = scene->fractal != FRACTAL_MANDELBROT,
                                         .shows = shows,
                                         .whole_powers = deep},
                           error);
    if (!function || !scene->start_is_critical || add_critical_start(function, scene, error))
        return function;
    expr_free(function);
    return NULL;
}

Expr *scene_parse(const Scene *scene, Error *error)
{
    return parse_map(scene, false, error);
}

Expr *scene_parse_shown(const Scene *scene, Error *error)
{
    return parse_map(scene, true, error);
}

/* The values take the place in the field that a distance, a root or a cycle would need. */
static bool may_show_values(const Scene *scene)
{
    return scene->coloring == STYLE_INDEXED && scene->fractal <= FRACTAL_JULIA &&
           scene->finder == FINDER_AUTO && scene->method == METHOD_ESCAPE &&
           scene->ending != ENDS_ARRIVAL && scene->relief == 0 && scene->interior == INTERIOR_FLAT;
}

bool scene_shows_values(const Scene *scene)
{
    Error unused;
    Expr *function = may_show_values(scene) ? scene_parse_shown(scene, &unused) : NULL;
    const bool shows = function && expr_shows_values(function);
    expr_free(function);
    return shows;
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool scene_same_function(const Scene *a, const Scene *b)
{
    return same_text(scene_function(a), scene_function(b)) && same_text(a->set, b->set) &&
           same_text(a->start_formula, b->start_formula);
}

static void copy_text(char **to, const char *from)
{
    char *copy = duplicate(from);
    free(*to);
    *to = copy;
}

void scene_copy_function(Scene *to, const Scene *from)
{
    copy_text(&to->function, from->function);
    copy_text(&to->start_formula, from->start_formula);
    copy_text(&to->set, from->set);
}

static const ExprParameter *find_parameter(const Expr *function, const char *name)
{
    for (int k = 0; function && k < function->parameter_count; k++)
        if (same_word(function->parameters[k].name, name))
            return &function->parameters[k];
    return NULL;
}

/* With the parameters of the start too, whatever the plane; NULL where it has a fault. */
static Expr *parse_for_names(const Scene *scene)
{
    Error unused;
    return parse(scene, (ExprContext){.lenient = true}, &unused);
}

bool scene_get_parameter(const Scene *scene, const char *name, DecimalComplex *value)
{
    Settings settings = settings_of(scene);
    Expr *function = parse_for_names(scene);
    const ExprParameter *parameter = find_parameter(function, name);
    if (parameter && settings_find(&settings, name))
        decimal_complex_copy(value, settings_find(&settings, name));
    else if (parameter)
        decimal_complex_from_complex(value, parameter->value);
    expr_free(function);
    settings_free(&settings);
    return parameter != NULL;
}

void scene_set_parameter(Scene *scene, const char *name, const DecimalComplex *value)
{
    Settings settings = settings_of(scene);
    settings_put(&settings, name, value);
    free(scene->set);
    scene->set = settings_take_text(&settings);
}

void scene_drop_parameters(Scene *scene, const Scene *earlier)
{
    Expr *before = parse_for_names(earlier), *after = parse_for_names(scene);
    for (int k = 0; before && k < before->parameter_count; k++)
        if (!find_parameter(after, before->parameters[k].name))
            scene_set_parameter(scene, before->parameters[k].name, NULL);
    expr_free(before);
    expr_free(after);
}

static bool check_settings(const Scene *scene, Error *error)
{
    Settings settings = settings_of(scene);
    Expr *function = parse_for_names(scene);
    bool ok = true;
    for (int k = 0; ok && function && k < settings.count; k++)
        ok = find_parameter(function, settings.at[k].name) ||
             fail_input(error, "set: the function '%s' has no parameter %s",
                        excerpt(scene_function(scene)).text, settings.at[k].name);
    expr_free(function);
    settings_free(&settings);
    return ok;
}

static const char *objection(const Scene *scene, const Expr *function)
{
    if (expr_shows_values(function) && scene_seeks_start(scene))
        return "to show outside or inside, the start must be given, as --start 0";
    if (scene->finder != FINDER_AUTO && !scene_is_newton(scene) &&
        !expr_is_holomorphic(function, USES_Z))
        return "this finder needs a complex derivative, and conj, abs, re and im leave none: "
               "use --fractal newton --finder newton";
    if ((scene->fractal == FRACTAL_NEWTON || scene->finder != FINDER_AUTO) &&
        (function->variables > 0 || function->until))
        return "newton seeks the roots of one function of z, which leaves no room for prev, "
               "turns, until, or variables that last; --fractal julia iterates a method of your "
               "own";
    if (is_point_scene(scene) && !expr_is_plain(function))
        return "the methods inverse and cloud need one map of z, without prev, turns, until, "
               "init, variables that last, or a start in c";
    if (function->until && scene->bailout >= (double)EXPR_ENDED)
        return "with until, the bailout is at most 1e18";
    return NULL;
}

bool scene_check_function(const Scene *scene, Error *error)
{
    /* A start that the scene has no use for is still checked, as any other option is. */
    if (scene->start_formula && scene->fractal != FRACTAL_MANDELBROT) {
        Expr *started = parse(scene, (ExprContext){0}, error);
        if (!started)
            return false;
        expr_free(started);
    }
    Expr *function = parse_map(scene, may_show_values(scene), error);
    const char *reason = function ? objection(scene, function) : NULL;
    const bool ok = function && (!reason || fail_input(error, "%s", reason));
    if (!ok)
        error_prefix(error, "function: ");
    expr_free(function);
    return ok && (!scene->set || check_settings(scene, error));
}

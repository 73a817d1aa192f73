/* Options that are each valid but make no sense together. */
#include "scene/scene.h"

#include <string.h>

#include "scene/function.h"
#include "scene/motion.h"
#include "scene/table.h"

static const char *choice_name(const char *option, int choice)
{
    return scene_option(option_index(option))->choices[choice];
}

/* Why the fractal cannot be drawn by the method, or NULL. */
static const char *method_objection(Fractal fractal, Method method)
{
    if (method == METHOD_ESCAPE)
        return NULL;
    if (fractal == FRACTAL_SIERPINSKI || fractal == FRACTAL_WALK)
        return "it is drawn from random steps, not by iterating a map";
    if (method == METHOD_INVERSE && fractal != FRACTAL_JULIA)
        return "it runs the map of one Julia set backwards; use --fractal julia";
    if (method == METHOD_DISTANCE && fractal == FRACTAL_NEWTON)
        return "the estimate needs orbits that escape, and Newton's converge";
    return NULL;
}

static bool check_finder(const Scene *scene, Error *error)
{
    if (scene->finder == FINDER_AUTO ||
        (scene->fractal == FRACTAL_NEWTON && scene_is_newton(scene)))
        return true;
    if (is_point_scene(scene) || scene->method == METHOD_DISTANCE || scene->ending == ENDS_ESCAPE)
        return fail_input(
            error,
            "finder %s makes no sense here: its orbits arrive at roots, and are drawn "
            "by the methods escape, final and sensitivity",
            choice_name("finder", (int)scene->finder));
    return true;
}

static bool check_critical(const Scene *scene, Error *error)
{
    return scene->critical == 0 || scene->fractal != FRACTAL_MANDELBROT ||
           scene_seeks_start(scene) ||
           fail_input(error, "critical chooses among the critical points of one analytic map other "
                             "than z^d+c, and cannot go with a start");
}

static bool check_looks(const Scene *scene, Error *error)
{
    const bool counted = scene->fractal <= FRACTAL_NEWTON && scene->method <= METHOD_DISTANCE;
    if (scene->coloring >= STYLE_STRIPES && !counted)
        return fail_input(error,
                          "coloring %s watches orbits until they end, which only mandelbrot, julia "
                          "and newton do, by the methods escape and distance",
                          choice_name("coloring", (int)scene->coloring));
    if (scene->interior == INTERIOR_FLAT)
        return true;
    if (!counted || scene_finds_roots(scene))
        return fail_input(error, "interior makes no sense here: it colors the inside of mandelbrot "
                                 "and julia, by the methods escape and distance");
    if (scene->fractal == FRACTAL_JULIA && (scene->relief > 0 || scene->method == METHOD_DISTANCE))
        return fail_input(error, "the interior of a Julia set is drawn by arrival, which cannot go "
                                 "with distance or relief");
    if (scene->fractal == FRACTAL_JULIA && scene->interior == INTERIOR_TRAP &&
        scene->coloring >= STYLE_STRIPES && scene->coloring != STYLE_TRAP)
        return fail_input(error, "in a Julia set, interior trap cannot go with coloring %s",
                          choice_name("coloring", (int)scene->coloring));
    return true;
}

static bool check_path(const Scene *scene, Error *error)
{
    if (!scene->path)
        return true;
    const PathTarget target = path_target(scene);
    const bool of_c = strcmp(target.name, "c") == 0;
    if (target.parameter || (scene->fractal == FRACTAL_JULIA && of_c) ||
        ((scene->fractal == FRACTAL_NEWTON || scene->finder != FINDER_AUTO) &&
         ((of_c && scene_finds_roots(scene)) || strcmp(target.name, "omega") == 0)))
        return true;
    const char *fractal = choice_name("fractal", (int)scene->fractal);
    if (scene->moves && !of_c)
        return fail_input(error, "moves: this %s scene has no parameter %s", fractal, target.name);
    return fail_input(error,
                      "a path makes no sense for %s: it moves the c of a Julia set, Newton's omega "
                      "or a parameter of the function; use --fractal julia",
                      fractal);
}

bool scene_check(const Scene *scene, Error *error)
{
    const char *fractal = choice_name("fractal", (int)scene->fractal);
    const char *objection = method_objection(scene->fractal, scene->method);
    if (objection)
        return fail_input(error, "method %s makes no sense for %s: %s",
                          choice_name("method", (int)scene->method), fractal, objection);
    if (scene->function && (scene->fractal == FRACTAL_SIERPINSKI || scene->fractal == FRACTAL_WALK))
        return fail_input(error, "a function makes no sense for %s: it iterates no map", fractal);
    if (scene->ending == ENDS_ARRIVAL && (scene->method == METHOD_DISTANCE || scene->relief > 0) &&
        scene->fractal != FRACTAL_NEWTON)
        return fail_input(error, "distance and relief make no sense with ending arrival: they need "
                                 "orbits that escape; use --ending escape");
    if (scene->coloring == STYLE_BASINS && scene->fractal != FRACTAL_NEWTON &&
        scene->finder == FINDER_AUTO && scene->ending != ENDS_ARRIVAL && !scene_may_arrive(scene))
        return fail_input(error,
                          "coloring basins makes no sense for %s: it shows which root Newton's "
                          "method finds, or with --ending arrival which attractor",
                          fractal);
    return check_looks(scene, error) && check_finder(scene, error) &&
           scene_check_function(scene, error) && check_critical(scene, error) &&
           check_path(scene, error);
}

#include "dynamics/map.h"

#include "dynamics/critical.h"
#include "dynamics/finder.h"
#include "dynamics/infinity.h"
#include "dynamics/newton_tolerance.h"
#include "dynamics/start.h"
#include "scene/bailout.h"

enum { POLISH_STEPS = 100 };

/* What the picture of a function other than z^d + c settles on, too. */
static void study_function(Map *map, const Scene *scene)
{
    const bool varies = scene->fractal == FRACTAL_MANDELBROT && expr_uses(map->function) & USES_C;
    const Infinity infinity =
        infinity_of(map->function, varies && !scene_given(scene, "c") ? NULL : &map->c);
    map->usual_bailout = infinity.bailout;
    if (infinity.kind == INFINITY_ORDINARY)
        map->far = fmin(1e18, pow(1e140, 1 / infinity.peak));
    if (varies && expr_is_plain(map->function) && !scene_given(scene, "start") &&
        !start_serves(map->function, map->start))
        start_suggest(map->function, &map->start);
}

static bool read_scene(Map *map, const Scene *scene, Error *error)
{
    if (scene->fractal == FRACTAL_SIERPINSKI || scene->fractal == FRACTAL_WALK)
        return fail_input(error, "fractal: sierpinski and walk are made of random steps, not by "
                                 "iterating a function, so their points have no orbits");
    Expr *function = scene_map(scene, error);
    if (!function)
        return false;
    const bool newton = scene_is_newton(scene);
    *map = (Map){
        .function = function,
        .c = decimal_complex_to_complex(&scene->c),
        .start = decimal_complex_to_complex(&scene->start),
        .degree = newton ? 0 : expr_power_degree(function),
        .holomorphic = expr_is_holomorphic(function, USES_Z),
        .bailout = scene->bailout,
        .newton = newton,
        .relax = complex_div((Complex){1, 0}, decimal_complex_to_complex(&scene->omega)),
        .tolerance = scene->tolerance,
    };
    if (newton && scene->tolerance == 0)
        map->tolerance = omega_slack(decimal_complex_to_complex(&scene->omega)) *
                         default_tolerance(function, &scene->c);
    if (map->degree > 0)
        map->usual_bailout = scene_bailout(scene, map->degree, 0);
    else if (!newton)
        study_function(map, scene);
    return true;
}

bool map_init(Map *map, const Scene *scene, Error *error)
{
    Scene started;
    char note[START_NOTE_SIZE];
    scene_clone(&started, scene);
    const bool ok = start_choose(&started, 0, note, error) && read_scene(map, &started, error);
    scene_free(&started);
    return ok;
}

void map_free(Map *map)
{
    expr_free(map->function);
    map->function = NULL;
}

static MapStep function_step(const Map *map, Complex z)
{
    MapStep step;
    step.value = expr_evaluate(map->function, z, map->c, &step.slope);
    return step;
}

/* An orbit that meets a pole goes on from a point so far out that it serves for infinity. */
static MapStep sphere_step(const Map *map, Complex z)
{
    const MapStep step = function_step(map, z);
    if (complex_norm(step.value) <= map->far * map->far)
        return step;
    return (MapStep){{map->far, 0}, {0, 0}};
}

static double cross(Complex a, Complex b)
{
    return a.re * b.im - a.im * b.re;
}

/* f / f', which is 0 at a multiple root too; without f', the solution of the two real equations. */
static Complex root_ratio(const Map *map, Complex z, MapStep f)
{
    if (f.value.re == 0 && f.value.im == 0)
        return f.value;
    if (map->holomorphic)
        return complex_div(f.value, f.slope);
    Complex up;
    expr_evaluate_along(map->function, z, map->c, (Complex){0, 1}, (Complex){0, 0}, &up);
    return complex_scale((Complex){cross(f.value, up), cross(f.slope, f.value)},
                         1 / cross(f.slope, up));
}

static Complex plain_step(const Map *map, Complex z)
{
    return root_ratio(map, z, function_step(map, z));
}

/* Newton's map without f', and its slope along the real axis. */
static MapStep real_newton_step(const Map *map, Complex z)
{
    const Complex h = {1e-7 * (1 + complex_abs(z)), 0}, step = plain_step(map, z);
    const Complex rate =
        complex_scale(complex_sub(plain_step(map, complex_add(z, h)), step), 1 / h.re);
    return (MapStep){complex_sub(z, complex_mul(step, map->relax)),
                     complex_sub((Complex){1, 0}, complex_mul(rate, map->relax))};
}

/* N = z - f / (omega f'), and N' = 1 - (1 - f f'' / f'^2) / omega. */
static MapStep newton_step(const Map *map, Complex z)
{
    const Complex one = {1, 0}, h = {0x1p-18 * (1 + complex_abs(z)), 0};
    const MapStep f = function_step(map, z);
    const Complex rise = complex_sub(function_step(map, complex_add(z, h)).slope,
                                     function_step(map, complex_sub(z, h)).slope);
    const Complex ratio = root_ratio(map, z, f);
    const Complex bend = complex_mul(ratio, complex_div(complex_scale(rise, 0.5 / h.re), f.slope));
    return (MapStep){complex_sub(z, complex_mul(ratio, map->relax)),
                     complex_sub(one, complex_mul(complex_sub(one, bend), map->relax))};
}

MapStep map_step(const Map *map, Complex z)
{
    if (map->degree > 0)
        return power_step(map->degree, map->c, z);
    if (map->newton)
        return map->holomorphic ? newton_step(map, z) : real_newton_step(map, z);
    return map->far > 0 ? sphere_step(map, z) : function_step(map, z);
}

double map_bailout(const Map *map)
{
    if (map->bailout > 0)
        return map->bailout;
    if (map->far > 0)
        return INFINITY;
    return map->degree > 0 ? fmax(map->usual_bailout, complex_abs(map->c)) : map->usual_bailout;
}

bool map_escaped(const Map *map, Complex z)
{
    /* The default is never below the usual one, and is only worked out beyond that. */
    const double norm = complex_norm(z),
                 least = map->bailout > 0 ? map->bailout : map->usual_bailout;
    return !map->newton && !(norm <= least * least) && !(norm <= pow(map_bailout(map), 2));
}

bool map_arrived(const Map *map, Complex z, Complex *root)
{
    if (!map->newton)
        return false;
    /* Near a root the plain Newton step is at most about as long as the way there. */
    Complex step = plain_step(map, z), end = z;
    if (!(complex_abs(step) <= 2 * map->tolerance))
        return false;
    for (int k = 0; k < POLISH_STEPS && complex_abs(step) > 0x1p-56 * complex_abs(end); k++) {
        end = complex_sub(end, step);
        step = plain_step(map, end);
    }
    /* The step is short near a pole too, but leads away from it. */
    if (!(complex_abs(complex_sub(end, z)) <= map->tolerance))
        return false;
    *root = end;
    return true;
}

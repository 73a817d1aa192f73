#include "support/random_maps.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/random.h"
#include "support/repelling.h"

typedef struct Maker {
    uint32_t seed, counter;
    Buffer text;
} Maker;

static double uniform(Maker *maker, double low, double high)
{
    return low + (high - low) * random_unit(maker->seed, 13, maker->counter++);
}

static int choose(Maker *maker, int choices)
{
    return (int)uniform(maker, 0, choices);
}

#define ONE_OF(maker, list) ((list)[choose(maker, COUNT_OF(list))])

static Complex anywhere(Maker *maker, double least, double most)
{
    const double modulus = uniform(maker, least, most);
    return complex_polar(modulus, uniform(maker, 0, 2 * M_PI));
}

/*
 * Writes out a pattern, in which A stands for a number, D for a power, E for an elementary
 * function, F for a folded z, and T for a tree of `depth` more levels.
 */
static void expand(Maker *maker, const char *pattern, int depth)
{
    static const char *const powers[] = {"2", "2", "2", "3", "3", "4", "5"};
    static const char *const elementary[] = {"exp", "sin", "cos", "sin", "cos", "sinh", "cosh"};
    static const char *const folds[] = {"(abs(re(z))+i abs(im(z)))", "(abs(re(z))-i abs(im(z)))",
                                        "(abs(re(z))+i im(z))", "(re(z)+i abs(im(z)))", "conj(z)"};
    static const char *const leaves[] = {"z", "z", "(A z)", "(z+A)", "(z+c)", "(c z)"};
    static const char *const trees[] = {"(T+T)", "(T-T)",   "(T*T)",     "(T*T)", "(T/T)",
                                        "(T^D)", "(T^-D)",  "E(T)",      "re(T)", "im(T)",
                                        "(A*T)", "conj(T)", "abs(re(T))"};
    for (const char *at = pattern; *at; at++) {
        const Complex number = anywhere(maker, 0.2, 1.2);
        if (*at == 'A')
            buffer_printf(&maker->text, "(%.3f%+.3fi)", number.re, number.im);
        else if (*at == 'D' || *at == 'E')
            buffer_add(&maker->text,
                       *at == 'D' ? ONE_OF(maker, powers) : ONE_OF(maker, elementary));
        else if (*at == 'F')
            buffer_add(&maker->text, ONE_OF(maker, folds));
        else if (*at == 'T')
            expand(maker, depth > 0 ? ONE_OF(maker, trees) : ONE_OF(maker, leaves), depth - 1);
        else
            buffer_add_bytes(&maker->text, at, 1);
    }
}

typedef struct Family {
    const char *name;
    const char *patterns[6];
} Family;

static const Family families[] = {
    {"polynomial",
     {"z^3+A z+c", "c z(1-z)", "A z^5+A z^D+c", "(z^2+c)^2+A z", "z^4+c z^2+A", "(z-A)^D(z+A)+c"}},
    {"rational",
     {"z^D+c/z^D", "z^2+c+A/z", "(z^4+c)/(z+A)", "((z^2+c-1)/(2z+c-2))^2", "z^-D+c",
      "z^3/(1+A z)+c"}},
    {"elementary", {"c E(z)", "E(A z)+c", "z^2+c E(z)", "z E(z)+c", "E(z^2)+c", "E(z)/(z+A)+c"}},
    {"folded",
     {"F^2+c", "F^D+c", "abs(re(z^D))+i im(z^2)+c", "F^2+A z+c", "F^2+A F^3+c",
      "abs(re(F^2))+i abs(im(z^2))+c"}},
    {"tree", {"z^2+A T+c", "z^3+A T+c", "z^2+c T", "T*T+c", "A z^2+T/T+c", "z^D+T+c"}},
    {"turns", {"z^2+c", "F^2+c", "F^2+c", "z^3+c", "A F^D+c", "abs(re(z^2))+i im(z^2)+c"}},
    {"root finder",
     {"E(z)-c", "z^3+c/z+A", "E(z)+c z", "z^D E(z)-c", "z^3-conj(z)+c", "(z^3+c)/(z+A)"}},
};

static bool make_scene(Maker *maker, const Family *family, bool julia, int decades, Scene *scene)
{
    const bool roots = family == &families[6];
    Landing landing = {.julia = julia || roots, .newton = roots, .turn_count = 1};
    if (family == &families[5])
        landing.turn_count = 2 + choose(maker, LANDING_TURNS - 1);
    Buffer function = {0};
    for (int k = 0; k < landing.turn_count; k++) {
        expand(maker, ONE_OF(maker, family->patterns), 2);
        landing.turns[k] = buffer_take(&maker->text);
        buffer_printf(&function, "%s%s", k ? " then " : "", landing.turns[k]);
    }
    landing.period = landing.turn_count * (1 + choose(maker, 3));
    landing.delay = landing.turn_count * (landing.julia ? choose(maker, 3) : 2 + choose(maker, 2));
    landing.guess = anywhere(maker, 0.1, 1.8);

    *scene = test_scene(SETTINGS("fractal", roots ? "newton" : julia ? "julia" : "mandelbrot"));
    test_set(scene, "function", "%s", function.text);
    test_set(scene, "radius", "1e-%d", decades);
    test_set(scene, "rotate", "%d", choose(maker, 2) * choose(maker, 360));
    const Complex fixed = anywhere(maker, 0.1, 1.1);
    test_set(scene, landing.julia ? "c" : "start", "%.4f,%.4f", fixed.re, fixed.im);
    if (!roots)
        test_set(scene, "bailout", "%d", 20 + choose(maker, 80));
    /* By a saddle of a map that is not analytic, arrival depends on direction, and needs a wide
     * type. */
    if (family < &families[3] && choose(maker, 3) == 0)
        test_set(scene, "ending", "arrival");
    const double steps = land_on_cycle(scene, &landing);
    test_set(scene, "iterations", "%.0f", steps + 150);
    for (int k = 0; k < landing.turn_count; k++)
        free(landing.turns[k]);
    buffer_free(&function);
    if (steps == 0)
        scene_free(scene);
    return steps > 0;
}

RandomMap random_map(uint32_t number, int decades)
{
    const Family *family = &families[number % COUNT_OF(families)];
    RandomMap map = {.family = family->name};
    Maker maker = {.seed = number};
    while (!make_scene(&maker, family, number / COUNT_OF(families) % 2, decades, &map.scene)) {
    }
    return map;
}

#include "scene/presets.h"

#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

#define SET(...) ((const char *const[]){__VA_ARGS__, NULL})
#define JULIA(c, ...) SET("fractal", "julia", "c", c, __VA_ARGS__)
#define MAP(function, center, radius, ...)                                                         \
    SET("function", function, "center", center, "radius", radius, __VA_ARGS__)
#define SHIP(center, radius, ...)                                                                  \
    MAP("fold(z)^2+c", center, radius, "flip", "true", "palette", "ember", __VA_ARGS__)
#define GRAY_VIEW                                                                                  \
    "bounds", "-2.1,0.8,-1.2,1.2", "iterations", "60", "bailout", "2", "coloring", "bands",        \
        "palette", "gray", "color-period", "120"
#define RATIONAL(method)                                                                           \
    JULIA("0.45+0.2i", "function", "(z^3+c)/(z^3-c)", "method", method, "bounds",                  \
          "-2.7,3.5,-3.1,3.1", "size", "800x800", "iterations", "100")

/* clang-format off */
static const Preset presets[] = {
    {"mandelbrot", "The whole Mandelbrot set", SET("fractal", "mandelbrot")},
    {"julia", "A Julia set", SET("fractal", "julia")},
    {"newton", "The three basins of Newton's method on z^3-1", SET("fractal", "newton")},
    {"seahorse", "A spiral in the seahorse valley, at radius 1e-9",
     SET("center", "-0.743643887037151+0.13182590420533i", "radius", "1e-9", "iterations", "5000")},
    {"showcase", "Spirals in relief, anti-aliased",
     JULIA("-0.7269+0.1889i", "radius", "0.62", "iterations", "2000", "relief", "0.7",
           "samples", "9")},
    {"filaments", "Thin filaments, kept by distance estimation",
     SET("center", "-0.1011+0.9563i", "radius", "0.12", "method", "distance",
         "coloring", "two-tone")},
    {"newton-cycles", "Newton's method on z^3-2z+2, which has an attracting cycle",
     SET("fractal", "newton", "function", "z^3-2z+2")},
    {"sine-spirals", "The Julia set of c sin z",
     JULIA("1+0.3i", "function", "c*sin(z)", "radius", "3")},
    {"carpet", "A Julia set that is a Sierpinski carpet",
     JULIA("-0.0625", "function", "z^2+c/z^2", "radius", "1.25")},
    {"burning-ship", "A small copy of the burning ship",
     SET("function", "(abs(re(z))+i*abs(im(z)))^2+c", "center", "-1.755,-0.035", "radius", "0.055",
         "flip", "true")},
    {"deep-leaves", "A deep zoom, at radius 4e-114, from the benchmarks of Kalles Fraktaler 2+",
     SET("radius", "4e-114", "iterations", "35494", "center",
         "-1.4798157761324732607229845259787785469224072577404536968987851013986492074100229382025"
         "0517329282011227363313053159203914640783415609608168660705123082446357179491909705403381"
         "2,-0.00063911193261361727152139632255671572957303918943984736047394936471220951961813321"
         "9285730670364661511471954363884861688193183412080232295226090154615435815998075107156812"
         "29605")},

    {"tricorn", "The Mandelbrot set of conj(z)^2+c",
     MAP("conj(z)^2+c", "-0.3", "1.85", "palette", "glacier", "relief", "0.5")},
    {"ship", "The whole burning ship", SHIP("-0.4,-0.62", "1.22", "iterations", "1000")},
    {"deep-ship", "A miniature ship of period 89, at radius 4e-30",
     SHIP("-1.800000000000000006055002024240956,-1e-30", "4e-30", "iterations", "5000",
          "stretch", "1.24", "stretch-angle", "-90")},
    {"celtic", "The real part of z^2 is folded",
     MAP("abs(re(z^2))+i im(z^2)+c", "-0.8", "1.35", "rotate", "90", "iterations", "1000",
         "palette", "moss")},
    {"buffalo", "Both parts of z^2 are folded",
     MAP("fold(z^2)+c", "-0.65,-0.72", "1.28", "flip", "true", "iterations", "1000",
         "palette", "copper")},
    {"hybrid", "The Mandelbrot set's step and the ship's take turns",
     MAP("z^2+c then fold(z)^2+c", "-0.4,-0.5", "1.2", "flip", "true", "iterations", "1000")},
    {"phoenix", "Ushiki's map, which remembers the previous z",
     JULIA("0.56667", "function", "param p = -0.5; z^2+c+p prev", "rotate", "90", "radius", "0.8",
           "iterations", "1000", "palette", "ember")},
    {"nova", "Newton's method on z^3-1, with c added to each step",
     MAP("z-(z^3-1)/(3z^2)+c", "-0.4", "0.68", "palette", "glacier")},
    {"magnet-1", "The first model of magnetic renormalization",
     MAP("((z^2+c-1)/(2z+c-2))^2", "1.3", "2.4", "coloring", "smooth")},
    {"magnet-2", "The second",
     MAP("((z^3+3(c-1)z+(c-1)(c-2))/(3z^2+3(c-2)z+(c-1)(c-2)+1))^2", "1.1", "1.7",
         "coloring", "smooth", "palette", "copper")},
    {"lambda", "The parameter plane of the logistic map",
     MAP("c z(1-z)", "1", "1.9", "palette", "lagoon")},
    {"mcmullen", "The parameter plane of z^3+c/z^3",
     MAP("z^3+c/z^3", "0", "0.21", "rotate", "90", "palette", "orchid")},
    {"negative-power", "The parameter plane of z^-2+c",
     MAP("z^-2+c", "-0.3", "1.8", "bailout", "100", "iterations", "4000", "palette", "lagoon")},
    {"halley", "Halley's method on z^7-1",
     SET("fractal", "newton", "finder", "halley", "function", "z^7-1", "radius", "1.1")},
    {"secant", "The secant method on z^3-1", SET("fractal", "newton", "finder", "secant")},

    {"mandelbrot-two-tone", "Escapes within 40 iterations, or does not",
     SET("bounds", "-2,2,-2,2", "size", "800x800", "iterations", "40", "bailout", "2",
         "coloring", "two-tone")},
    {"julia-two-tone", "The same for a Julia set, with 20 iterations",
     JULIA("-1.1+0.125i", "bounds", "-2,2,-2,2", "size", "800x800", "iterations", "20",
           "bailout", "2", "coloring", "two-tone")},
    {"unit-circle", "The Julia set of c = 0",
     JULIA("0", "size", "800x800", "iterations", "100", "coloring", "two-tone")},
    {"mandelbrot-bands", "One color for each of 16 counts",
     SET("bounds", "-1.5,0.5,-1,1", "size", "800x800", "iterations", "16", "bailout", "100",
         "coloring", "bands")},
    {"julia-bands", "The same for a Julia set",
     JULIA("0.32+0.043i", "bounds", "-1,1,-1.2,1.2", "size", "800x960", "iterations", "16",
           "bailout", "100", "coloring", "bands")},
    {"mandelbrot-gray", "150 columns in gray = 1 - count/60", SET(GRAY_VIEW, "size", "150x124")},
    {"julia-twilight", "A branching Julia set in a dark-light-dark palette",
     JULIA("-0.162+1.04i", "center", "0", "radius", "0.14107142857142857142857", "size", "600x395",
           "iterations", "70", "palette", "twilight", "color-period", "70")},
    {"julia-spirals", "c = -0.8+0.156i", JULIA("-0.8+0.156i", "radius", "1")},
    {"julia-lightning", "c = -0.8i", JULIA("-0.8i", "radius", "1.3")},
    {"julia-golden", "c = 1 - the golden ratio", JULIA("-0.6180339887498948482", "radius", "1.1")},
    {"julia-dragon", "c = -0.835-0.2321i", JULIA("-0.835-0.2321i", "radius", "1")},
    {"julia-cauliflower", "c = 0.285", JULIA("0.285", "radius", "1.2")},
    {"julia-filled", "Dust so dense that it looks filled, colored by count",
     JULIA("-0.4538+0.55946i", "bounds", "-1.5,1.5,-1.5,1.5", "size", "1000x1000",
           "iterations", "1001", "bailout", "4")},
    {"newton-omega", "Newton's method on (z^3-1)^omega, colored by count",
     SET("fractal", "newton", "omega", "0.54+0.5i", "bounds", "-1000.5,1000.5,-1000.5,1000.5",
         "size", "1000x1000", "iterations", "10000", "tolerance", "0.001", "coloring", "smooth")},
    {"rational-sensitivity", "The Julia set of a rational map, from its definition",
     RATIONAL("sensitivity")},
    {"rational-final", "The same map, by where each orbit ends", RATIONAL("final")},
    {"fatou-components", "A color for each point of the attracting cycle",
     JULIA("-0.21-0.7i", "method", "final", "iterations", "1000", "size", "1200x1000")},
    {"julia-inverse", "A Julia set as the preimages of a repelling fixed point",
     JULIA("-0.4538+0.55946i", "method", "inverse", "bounds", "-1.5,1.5,-1.5,1.5",
           "size", "1000x1000")},
    {"mandelbrot-cloud", "20,000 random points, each in its gray",
     SET(GRAY_VIEW, "size", "1160x960", "method", "cloud", "points", "20000",
         "inside", "#7fa8c9")},
    {"sierpinski", "The chaos game",
     SET("fractal", "sierpinski", "points", "20000", "radius", "0.95", "size", "1000x880",
         "samples", "4")},
    {"walk", "10,000 unit steps in random directions",
     SET("fractal", "walk", "points", "10000", "radius", "1.05", "size", "1000x1000",
         "samples", "4")},
};
/* clang-format on */

int preset_count(void)
{
    return COUNT_OF(presets);
}

const Preset *preset_at(int index)
{
    return &presets[index];
}

const Preset *preset_find(const char *name)
{
    for (int i = 0; i < preset_count(); i++)
        if (strcasecmp(presets[i].name, name) == 0)
            return &presets[i];
    return NULL;
}

void preset_load(const Preset *preset, Scene *scene)
{
    Error error;
    scene_free(scene);
    scene_init(scene);
    for (const char *const *setting = preset->settings; *setting; setting += 2)
        if (!scene_set(scene, setting[0], setting[1], &error))
            abort(); /* a test loads every preset */
}

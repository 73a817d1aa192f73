#include "scene/options.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "number/spelling.h"
#include "scene/palette.h"
#include "scene/path.h"
#include "scene/ranges.h"
#include "scene/table.h"

static bool check_function(const char *text, Error *error)
{
    Expr *expr = expr_parse_in(text, &(ExprContext){.lenient = true}, error);
    if (!expr)
        return false;
    expr_free(expr);
    return true;
}

static bool check_palette(const char *text, Error *error)
{
    Palette palette = {0};
    if (!palette_parse(&palette, text, error))
        return false;
    palette_free(&palette);
    return true;
}

static bool check_ranges(const char *text, Error *error)
{
    Range ranges[RANGES_MAX];
    return ranges_parse(text, ranges, error) > 0;
}

static bool check_path(const char *text, Error *error)
{
    Path *path = path_parse(text, (Complex){0, 0}, error);
    path_free(path);
    return path != NULL;
}

static bool check_moves(const char *text, Error *error)
{
    return same_word(text, "c") || expr_check_parameter_name(text, error);
}

/* Only that a scene file can hold it: the rest depends on the scene, and is left to motion_new. */
static bool check_keyframes(const char *text, Error *error)
{
    for (const char *c = text; *c; c++)
        if (*c < ' ' || *c > '~' || strchr("#\"'", *c))
            return fail_input(error, "unexpected character at '%s'", excerpt(c).text);
    return true;
}

/* In the order of their enumerations. */
static const char *const fractals[] = {"mandelbrot", "julia", "newton", "sierpinski", "walk", NULL};
static const char *const methods[] = {"escape",  "distance", "final", "sensitivity",
                                      "inverse", "cloud",    NULL};
static const char *const endings[] = {"auto", "escape", "arrival", NULL};
static const char *const finders[] = {"auto",      "newton", "halley", "householder",
                                      "schroeder", "secant", NULL};
static const char *const styles[] = {"auto",    "smooth",        "bands",   "two-tone", "basins",
                                     "indexed", "histogram",     "stripes", "triangle", "trap",
                                     "angle",   "decomposition", NULL};
static const char *const interiors[] = {"flat", "period", "multiplier", "distance", "trap", NULL};
static const char *const traps[] = {"cross", "point", "line", "circle", NULL};
static const char *const repeats[] = {"loop", "ping-pong", "once", NULL};

static const char fractal[] = "Fractal", view[] = "View", color[] = "Color", motion[] = "Motion";

#define MEMBER(name) .offset = offsetof(Scene, name), .size = sizeof(((Scene *)0)->name)

/* Files are written in this order, in which no option undoes an earlier one. */
static const Option options[] = {
    {{"fractal", "NAME",
      "What to draw: mandelbrot (the default), julia, newton, sierpinski or walk.", fractals,
      .group = fractal},
     &choice_type,
     MEMBER(fractal)},
    {{"function", "EXPR",
      "The map in z and c (default z^2+c); for Newton, the function whose roots are sought "
      "(default z^3-1).",
      .group = fractal},
     &text_type,
     MEMBER(function),
     .unset = "auto",
     .check = check_function},
    {{"finder", "NAME",
      "How roots are sought: newton, halley, householder, schroeder or secant. With mandelbrot, "
      "draws that finder's parameter plane (default auto).",
      finders, .group = fractal},
     &choice_type,
     MEMBER(finder)},
    {{"method", "NAME",
      "How to draw it: escape (the default), distance, final, sensitivity, inverse or cloud.",
      methods, .group = fractal},
     &choice_type,
     MEMBER(method)},
    {{"ending", "NAME",
      "What an orbit's count is of: escape, or arrival at an attractor too; auto (the default) "
      "takes arrival for maps with poles.",
      endings, .group = fractal},
     &choice_type,
     MEMBER(ending)},
    {{"c", "Z", "The parameter c of a Julia set or of Newton's function (default -0.8+0.156i).",
      .group = fractal},
     &complex_type,
     MEMBER(c)},
    {{"start", "EXPR",
      "Where orbits start in the parameter plane: a number, or an expression in c; auto (the "
      "default) is a critical point.",
      .group = fractal},
     &start_type,
     .offset = offsetof(Scene, start),
     .size = sizeof(DecimalComplex) + sizeof(char *),
     .unset = "auto"},
    {{"critical", "N", "Which critical point an automatic start is, from 1 (default auto).",
      .group = fractal},
     &count_type,
     MEMBER(critical),
     .unset = "auto",
     .low = 1,
     .high = 100},
    {{"set", "NAME=Z",
      "The value of a parameter of the function, as p=0.5; may be repeated (default none).",
      .group = fractal},
     &settings_type,
     MEMBER(set),
     .unset = "none"},
    {{"omega", "Z", "Newton's method on f^omega; not 0 (default 1).", .group = fractal},
     &complex_type,
     MEMBER(omega),
     .low = 1e-100},
    {{"tolerance", "T",
      "How near a root or attractor counts as arrived, 1e-100 to 1e100; auto (the default) is "
      "0.001 unless the roots are very close together or far apart.",
      .group = fractal},
     &real_type,
     MEMBER(tolerance),
     .unset = "auto",
     .low = 1e-100,
     .high = 1e100},
    {{"iterations", "N",
      "The iteration limit, from 1, held at 2.1e9; auto (the default) follows the view.",
      .group = fractal},
     &limit_type,
     MEMBER(iterations),
     .unset = "auto",
     .low = 1,
     .high = SCENE_MAX_ITERATIONS},
    {{"bailout", "R",
      "The escape radius, 1 to 1e30; auto (the default) is large enough for smooth color.",
      .group = fractal},
     &real_type,
     MEMBER(bailout),
     .unset = "auto",
     .low = 1,
     .high = 1e30},
    {{"points", "N", "Points of a point method or steps of a walk, 1 to 2.1e9 (default auto).",
      .group = fractal},
     &count_type,
     MEMBER(points),
     .unset = "auto",
     .low = 1,
     .high = SCENE_MAX_ITERATIONS},
    {{"seed", "N", "The random seed, 0 to 4294967295 (default 1).", .group = fractal},
     &count_type,
     MEMBER(seed),
     .high = UINT32_MAX},

    {{"center", "Z", "The center of the view, with any number of digits.", .group = view},
     &complex_type,
     MEMBER(center)},
    {{"radius", "R", "Half the height of the view, 1e-10000000 to 1e100.", .group = view},
     &length_type,
     MEMBER(radius)},
    {{"bounds", "X0,X1,Y0,Y1",
      "The view as a rectangle; with a size of another shape, pixels are not square.",
      .group = view},
     .type = &bounds_type},
    {{"aspect", "RATIO",
      "The view's width over its height, 1e-6 to 1e6; auto (the default) keeps pixels square.",
      .group = view},
     &real_type,
     MEMBER(aspect),
     .unset = "auto",
     .low = 1e-6,
     .high = 1e6},
    {{"rotate", "DEG", "Turn the view anticlockwise in the plane (default 0).", .group = view},
     &real_type,
     MEMBER(rotate),
     .low = -1e9,
     .high = 1e9},
    {{"stretch", "FACTOR",
      "Stretch the view along one direction and shrink it across, 1e-6 to 1e6 (default 1).",
      .group = view},
     &real_type,
     MEMBER(stretch),
     .low = 1e-6,
     .high = 1e6},
    {{"stretch-angle", "DEG", "The direction of the stretch (default 0).", .group = view},
     &real_type,
     MEMBER(stretch_angle),
     .low = -1e9,
     .high = 1e9},
    {{"flip", NULL, "Point the imaginary axis down.", .group = view}, &switch_type, MEMBER(flip)},
    {{"size", "WxH", "The picture's size in pixels, up to 1000000 a side (default 1920x1080).",
      .group = view},
     &size_type,
     .offset = offsetof(Scene, width),
     .size = 2 * sizeof(int)},
    {{"samples", "N",
      "Samples per pixel, 1 to 1024 (default 1); auto takes one, and more where they change it.",
      .group = view},
     &samples_type,
     MEMBER(samples),
     .low = 1,
     .high = SCENE_MAX_SAMPLES},

    {{"coloring", "STYLE",
      "How orbits become colors: auto (the default), smooth, bands, two-tone, basins, indexed, "
      "histogram, stripes, triangle, trap, angle or decomposition.",
      styles, .group = color},
     &choice_type,
     MEMBER(coloring)},
    {{"interior", "STYLE",
      "How the inside is colored: flat (the default), period, multiplier, distance or trap.",
      interiors, .group = color},
     &choice_type,
     MEMBER(interior)},
    {{"stripes", "N", "Stripes to a turn of the angle, 1 to 64 (default auto).", .group = color},
     &count_type,
     MEMBER(stripes),
     .unset = "auto",
     .low = 1,
     .high = 64},
    {{"memory", "STEPS",
      "About how many of an orbit's last steps stripes, triangle and trap see, 1 to 10000 (default "
      "auto).",
      .group = color},
     &real_type,
     MEMBER(memory),
     .unset = "auto",
     .low = 1,
     .high = 1e4},
    {{"trap", "SHAPE", "The orbit trap: cross (the default), point, line or circle.", traps,
      .group = color},
     &choice_type,
     MEMBER(trap)},
    {{"trap-at", "Z", "Where the trap lies (default 0).", .group = color},
     &complex_type,
     MEMBER(trap_at)},
    {{"trap-size", "R",
      "How far the trap's glow reaches, and a circle's radius, 1e-6 to 1000 (default 0.5).",
      .group = color},
     &real_type,
     MEMBER(trap_size),
     .low = 1e-6,
     .high = 1000},
    {{"trap-angle", "DEG", "Turn a line or a cross anticlockwise (default 0).", .group = color},
     &real_type,
     MEMBER(trap_angle),
     .low = -1e9,
     .high = 1e9},
    {{"palette", "NAME|FILE",
      "A built-in palette, a list of colors, a blend such as '3*dawn|ember', or a .map, .ugr, "
      ".ggr, .gpl or .kfp file.",
      palette_names, .group = color, .takes_file = true},
     &text_type,
     MEMBER(palette),
     .unset = "auto",
     .check = check_palette},
    {{"ranges", "LIST",
      "Which color each count takes under coloring indexed, as '0:0 10:1-2/5 100:3-255' (default "
      "none).",
      .group = color},
     &text_type,
     MEMBER(ranges),
     .unset = "none",
     .check = check_ranges},
    {{"stepped", NULL, "Hold each of the palette's colors until the next, with no blending.",
      .group = color},
     &switch_type,
     MEMBER(stepped)},
    {{"dither", NULL, "Dither pictures of 8 bits a channel, so that slow gradients show no bands.",
      .group = color},
     &switch_type,
     MEMBER(dither)},
    {{"color-period", "N",
      "Iterations to a turn of the palette, 1e-6 to 1e15; auto (the default) follows the view.",
      .group = color},
     &real_type,
     MEMBER(color_period),
     .unset = "auto",
     .low = 1e-6,
     .high = 1e15},
    {{"color-density", "FACTOR", "How much faster colors change, 1e-6 to 1e6 (default 1).",
      .group = color},
     &real_type,
     MEMBER(color_density),
     .low = 1e-6,
     .high = 1e6},
    {{"color-offset", "TURNS", "Shift the palette (default 0).", .group = color},
     &real_type,
     MEMBER(color_offset),
     .low = -1e9,
     .high = 1e9},
    {{"inside", "COLOR", "The color of points that never escape, as rrggbb (default 000000).",
      .group = color},
     &color_type,
     MEMBER(inside)},
    {{"relief", "AMOUNT", "The strength of relief shading, 0 to 1 (default 0).", .group = color},
     &real_type,
     MEMBER(relief),
     .high = 1},
    {{"light", "DEG", "Where relief is lit from, anticlockwise from the right (default 135).",
      .group = color},
     &real_type,
     MEMBER(light),
     .low = -1e9,
     .high = 1e9},

    {{"path", "PATH|FILE",
      "Move c, omega or a parameter along a circle, cardioid, bulb P/Q, line, spline or closed "
      "spline, or through a file of points.",
      path_shapes, .group = motion, .takes_file = true},
     &text_type,
     MEMBER(path),
     .unset = "none",
     .check = check_path},
    {{"moves", "NAME",
      "What the path moves: c, omega or a parameter of the function (default auto).",
      .group = motion},
     &text_type,
     MEMBER(moves),
     .unset = "auto",
     .check = check_moves},
    {{"keyframes", "LIST",
      "Scenes to pass through, by seconds, as '4: a.fatou; 6: radius=1e-3 rotate=90'.",
      .group = motion},
     &text_type,
     MEMBER(keyframes),
     .unset = "none",
     .check = check_keyframes},
    {{"zoom-to", "R|SCENE", "Zoom to this radius, or to the view of this scene (default none).",
      .group = motion, .takes_file = true},
     &length_type,
     MEMBER(zoom_to),
     .unset = "none"},
    {{"zoom-center", "Z", "The center at the end of the zoom; auto (the default) keeps the center.",
      .group = motion},
     &complex_type,
     MEMBER(zoom_center),
     .unset = "auto"},
    {{"cycle", "TURNS", "Turns of the palette in one duration (default 0).", .group = motion},
     &real_type,
     MEMBER(cycle),
     .low = -1e6,
     .high = 1e6},
    {{"duration", "SECONDS", "The length of the animation, 0.001 to 1e6 (default 20).",
      .group = motion},
     &real_type,
     MEMBER(duration),
     .low = 1e-3,
     .high = 1e6},
    {{"repeat", "MODE", "What follows the end: loop (the default), ping-pong or once.", repeats,
      .group = motion},
     &choice_type,
     MEMBER(repeat)},
    {{"time", "SECONDS", "The moment of the animation that a still shows, 0 to 1e9 (default 0).",
      .group = motion},
     &real_type,
     MEMBER(time),
     .high = 1e9},
};

static_assert(COUNT_OF(options) <= 64, "Scene.given has a bit for each option");
static_assert(offsetof(Scene, height) == offsetof(Scene, width) + sizeof(int), "size is a pair");

int scene_option_count(void)
{
    return COUNT_OF(options);
}

const Option *option_at(int index)
{
    assert(index >= 0 && index < COUNT_OF(options));
    return &options[index];
}

const OptionInfo *scene_option(int index)
{
    return &option_at(index)->info;
}

static bool is_named(const Option *option, const char *name)
{
    const char *own = option->info.name;
    for (; *own; own++, name++)
        if (*own != (*name == '_' ? '-' : lower_case(*name)))
            return false;
    return !*name;
}

int option_index(const char *name)
{
    for (int i = 0; i < COUNT_OF(options); i++)
        if (is_named(&options[i], name))
            return i;
    return -1;
}

/*
 * `symmetry` makes Fractint copy across an axis that is in view, whether or not the picture has
 * that symmetry. Mostly it has, and the setting only saved time; some orbits tell whether it did
 * more.
 */
#include "base/memory.h"
#include "io/formats/par.h"
#include "number/spelling.h"
#include "scene/function.h"

enum { TRIALS = 64, STEPS = 300 };

/* A number that stands for the color. */
static double outcome_at(const Scene *scene, const Expr *function, Complex point)
{
    const bool julia = scene->fractal == FRACTAL_JULIA;
    ExprState state =
        expr_begin(function, julia ? point : decimal_complex_to_complex(&scene->start),
                   julia ? decimal_complex_to_complex(&scene->c) : point);
    int count = 0;
    for (; count < STEPS && complex_abs(state.z) <= scene->bailout; count++)
        expr_advance(function, &state);
    const int shown = function->shown[count < STEPS ? SHOWN_OUTSIDE : SHOWN_INSIDE];
    return shown >= 0 ? state.variables[shown].re : count;
}

/* Whether the view is like the points whose parts are multiplied by these signs. */
static bool is_mirrored(const Scene *scene, const Expr *function, Complex signs)
{
    const Complex center = decimal_complex_to_complex(&scene->center);
    const double radius = decimal_to_double(&scene->radius);
    int unlike = 0;
    for (int k = 0; k < TRIALS; k++) {
        const Complex point =
            complex_add(center, complex_polar(radius * sqrt((k + 0.5) / TRIALS), 2.4 * k + 0.3));
        unlike += outcome_at(scene, function, point) !=
                  outcome_at(scene, function, (Complex){point.re * signs.re, point.im * signs.im});
    }
    return unlike <= TRIALS / 32;
}

typedef struct Mirror {
    const char *kind;
    Complex signs[2];  /* of its reflections; the second may repeat the first */
    const char *plane; /* to the top or the left, which Fractint computes */
} Mirror;

/* How far the center is from what the signs leave in place, in radii. */
static double offset_of(const Scene *scene, Complex signs)
{
    const Complex center = decimal_complex_to_complex(&scene->center);
    return fmax(signs.re < 0 ? fabs(center.re) * 3 / 4 : 0, signs.im < 0 ? fabs(center.im) : 0) /
           decimal_to_double(&scene->radius);
}

/* Off the center only a part of the picture is copied, which no map of the plane does. */
static void follow(Reader *reader, const Mirror *mirror, const Expr *function)
{
    const Scene *scene = reader->scene;
    bool differs = false, centered = scene->rotate == 0 && !scene->flip;
    for (int k = 0; k < COUNT_OF(mirror->signs); k++) {
        const double offset = offset_of(scene, mirror->signs[k]);
        differs |= offset < 1 && !is_mirrored(scene, function, mirror->signs[k]);
        centered &= offset < 0.01;
    }
    if (differs && centered && !starts_with_word(scene_function(scene), "plane")) {
        Buffer text = {0};
        buffer_printf(&text, "plane %s; %s", mirror->plane, scene_function(scene));
        reader_set(reader, reader_find(reader, "symmetry"), "function", text.text);
        buffer_free(&text);
    } else if (differs) {
        reader_doubt(reader, "symmetry");
    }
}

void read_par_symmetry(Reader *reader)
{
    static const Mirror mirrors[] = {
        {"xaxis", {{1, -1}, {1, -1}}, "re(c)+i*abs(im(c))"},
        {"yaxis", {{-1, 1}, {-1, 1}}, "i*im(c)-abs(re(c))"},
        {"xyaxis", {{1, -1}, {-1, 1}}, "-conj(fold(c))"},
        {"origin", {{-1, -1}, {-1, -1}}, "im(c) < 0 ? -c : c"},
    };
    const char *kind = reader_text(reader, "symmetry", "none");
    if (!is_listed("none xaxis yaxis xyaxis origin", kind))
        reader_doubt(reader, "symmetry");
    Error unused;
    Expr *function = reader_ok(reader) && fmod(reader->scene->rotate, 180) == 0
                         ? scene_parse_shown(reader->scene, &unused)
                         : NULL;
    for (int k = 0; function && k < COUNT_OF(mirrors); k++)
        if (same_word(mirrors[k].kind, kind))
            follow(reader, &mirrors[k], function);
    expr_free(function);
}

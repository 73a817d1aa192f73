/*
 * `symmetry` makes Fractint copy across an axis that is in view, whether or not the fractal has
 * that symmetry. Mostly it has, and the setting only saved time; some orbits tell whether it did
 * more.
 */
#include "base/memory.h"
#include "io/formats/par.h"
#include "scene/function.h"

enum { TRIALS = 64, STEPS = 30 };

static int count_at(const Scene *scene, const Expr *function, Complex point)
{
    const bool julia = scene->fractal == FRACTAL_JULIA;
    ExprState state =
        expr_begin(function, julia ? point : decimal_complex_to_complex(&scene->start),
                   julia ? decimal_complex_to_complex(&scene->c) : point);
    int count = 0;
    for (; count < STEPS && complex_abs(state.z) <= scene->bailout; count++)
        expr_advance(function, &state);
    return count;
}

/* Whether the counts in view are those of the points whose parts are multiplied by these signs. */
static bool is_mirrored(const Scene *scene, const Expr *function, Complex signs)
{
    const Complex center = decimal_complex_to_complex(&scene->center);
    const double radius = decimal_to_double(&scene->radius);
    if ((signs.re < 0 && fabs(center.re) > radius * 4 / 3) ||
        (signs.im < 0 && fabs(center.im) > radius))
        return true; /* there is nothing to copy */
    int unlike = 0;
    for (int k = 0; k < TRIALS; k++) {
        const Complex point =
            complex_add(center, complex_polar(radius * sqrt((k + 0.5) / TRIALS), 2.4 * k + 0.3));
        unlike += count_at(scene, function, point) !=
                  count_at(scene, function, (Complex){point.re * signs.re, point.im * signs.im});
    }
    return unlike <= TRIALS / 32;
}

void check_par_symmetry(Reader *reader)
{
    static const struct {
        const char *kinds;
        Complex signs;
    } mirrors[] = {{"xaxis xyaxis", {1, -1}}, {"yaxis xyaxis", {-1, 1}}, {"origin pi", {-1, -1}}};
    const char *kind = reader_text(reader, "symmetry", "none");
    Error unused;
    Expr *function = reader_ok(reader) && fmod(reader->scene->rotate, 180) == 0
                         ? scene_parse(reader->scene, &unused)
                         : NULL;
    for (int k = 0; function && k < COUNT_OF(mirrors); k++)
        if (is_listed(mirrors[k].kinds, kind) &&
            !is_mirrored(reader->scene, function, mirrors[k].signs))
            reader_doubt(reader, "symmetry");
    expr_free(function);
}

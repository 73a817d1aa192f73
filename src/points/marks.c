#include "points/marks.h"

#include "base/memory.h"

Complex picture_vector(const Grid *grid, Complex vector)
{
    const Complex right = complex_scale(grid->right, 1 / grid->pixel);
    const Complex down = complex_scale(grid->down, 1 / grid->pixel);
    const double area = (right.re * down.im - right.im * down.re) * grid->pixel;
    return (Complex){(vector.re * down.im - vector.im * down.re) / area,
                     (vector.im * right.re - vector.re * right.im) / area};
}

Complex picture_position(const Grid *grid, Complex point)
{
    const Complex offset = complex_sub(complex_sub(point, grid->center), grid->rest);
    return complex_add(picture_vector(grid, offset),
                       (Complex){grid->width / 2.0, grid->height / 2.0});
}

void marks_set_radius(PointTables *tables, double pixels)
{
    tables->radius = (int32_t)fmin(fmax(pixels, 0.72) * MARK_UNIT, MARK_MAX_RADIUS);
}

static bool add_mark(PointTables *tables, Complex from, Complex to, int32_t count)
{
    if (tables->count == MARKS_MAX_LISTED)
        return false;
    if ((tables->count & (tables->count - 1)) == 0)
        tables->marks = reallocate(tables->marks, 2 * (size_t)tables->count + 1, sizeof(Mark));
    const long x = lrint(from.re * MARK_UNIT), y = lrint(from.im * MARK_UNIT);
    tables->marks[tables->count++] =
        (Mark){(int32_t)x, (int32_t)y, (int16_t)(lrint(to.re * MARK_UNIT) - x),
               (int16_t)(lrint(to.im * MARK_UNIT) - y), count};
    return true;
}

/* Narrows the range of t to where from + t * run is between the two ends of the picture. */
static void clip(double from, double run, double size, double margin, double *begin, double *end)
{
    if (run == 0) {
        *end = from < -margin || from > size + margin ? -1 : *end;
        return;
    }
    const double a = (-margin - from) / run, b = (size + margin - from) / run;
    *begin = fmax(*begin, fmin(a, b));
    *end = fmin(*end, fmax(a, b));
}

bool marks_add_line(PointTables *tables, const Grid *grid, Complex from, Complex to, int32_t count)
{
    const Complex run = complex_sub(to, from);
    const double margin = (double)tables->radius / MARK_UNIT + 1;
    double begin = 0, end = 1;
    clip(from.re, run.re, grid->width, margin, &begin, &end);
    clip(from.im, run.im, grid->height, margin, &begin, &end);
    if (!(begin <= end))
        return true;

    const int pieces = 1 + (int)((end - begin) * complex_abs(run) * MARK_UNIT / MARK_MAX_LENGTH);
    Complex here = complex_add(from, complex_scale(run, begin));
    for (int k = 1; k <= pieces; k++) {
        const Complex next =
            complex_add(from, complex_scale(run, begin + (end - begin) * k / pieces));
        if (!add_mark(tables, here, next, count))
            return false;
        here = next;
    }
    return true;
}

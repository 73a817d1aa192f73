/* The view of a Fractint entry: its corners, or its center and magnification. */
#include "io/formats/location.h"
#include "io/formats/par.h"

static const double screen_aspect = 4.0 / 3;

/* `half` reaches from the center to the right and bottom edges, in units of the scene's radius. */
static void set_frame(Reader *reader, const Item *source, ViewAxes half)
{
    /* Nearly the screen's shape is taken as that shape, and can then be widened undistorted. */
    const double aspect = complex_abs(half.right) / complex_abs(half.down);
    const bool usual = fabs(aspect / screen_aspect - 1) < 0.02;
    half.right = complex_scale(half.right, 1 / (usual ? screen_aspect : aspect));
    const Orientation orientation = orientation_of(half);
    if (!(orientation.scale > 0) || !isfinite(orientation.scale)) {
        reader_fail(reader, source->line, "%s: the view has no area", source->key);
        return;
    }
    if (!usual)
        reader_set_real(reader, source, "aspect", aspect);
    set_orientation(reader, source, orientation);
    decimal_scale(&reader->scene->radius, orientation.scale);
    reader_set(reader, source, "radius", decimal_text(&reader->scene->radius));
}

/* A negative magnification turns the view half round. */
static void read_center_mag(Reader *reader, Numbers *view)
{
    Decimal *at = view->at;
    const int sign = decimal_sign(&at[2]) < 0 ? -1 : 1;
    decimal_scale(&at[2], sign);
    reader_set_pair(reader, view->item, "center", decimal_text(&at[0]), decimal_text(&at[1]));
    set_magnification(reader, view->item, 1, decimal_text(&at[2]));
    const double x_magnification = number_at(view, 3) != 0 ? number_at(view, 3) : 1;
    const Complex turn = complex_polar(sign, -number_at(view, 4) * (M_PI / 180));
    const Complex down = {-tan(number_at(view, 5) * (M_PI / 180)), -1};
    set_frame(
        reader, view->item,
        (ViewAxes){complex_scale(turn, screen_aspect / x_magnification), complex_mul(turn, down)});
}

static void read_corners(Reader *reader, const Numbers *view)
{
    const Decimal *left = &view->at[0], *right = &view->at[1];
    const Decimal *bottom = &view->at[2], *top = &view->at[3];
    const Decimal *third_re = view->count == 6 ? &view->at[4] : left;
    const Decimal *third_im = view->count == 6 ? &view->at[5] : bottom;
    DecimalComplex middle = {0}, across = {0}, down = {0};
    decimal_add(&middle.re, left, right);
    decimal_add(&middle.im, bottom, top);
    decimal_scale(&middle.re, 0.5);
    decimal_scale(&middle.im, 0.5);
    decimal_sub(&across.re, right, third_re);
    decimal_sub(&across.im, bottom, third_im);
    decimal_sub(&down.re, third_re, left);
    decimal_sub(&down.im, third_im, top);
    reader_set_pair(reader, view->item, "center", decimal_text(&middle.re),
                    decimal_text(&middle.im));

    /* Measured by one of its own sides, a view of any depth fits doubles. */
    Decimal *unit = &reader->scene->radius;
    decimal_copy(unit, decimal_log2(&down.re) > decimal_log2(&down.im) ? &down.re : &down.im);
    decimal_scale(unit, decimal_sign(unit));
    const ViewAxes half = {{decimal_ratio(&across.re, unit), decimal_ratio(&across.im, unit)},
                           {decimal_ratio(&down.re, unit), decimal_ratio(&down.im, unit)}};
    decimal_scale(unit, 0.5);
    set_frame(reader, view->item, half);
    decimal_complex_free(&middle);
    decimal_complex_free(&across);
    decimal_complex_free(&down);
}

/* Where both are given, the later counts. */
void read_par_view(Reader *reader, const ParType *type)
{
    Numbers corners = read_numbers(reader, "corners", "");
    Numbers center = read_numbers(reader, "center-mag", "");
    reader_set(reader, NULL, "size", "1440x1080");
    reader_set_real(reader, NULL, "center", type->center);
    reader_set_real(reader, NULL, "radius", type->radius > 0 ? type->radius : 1.5);
    const bool by_corners = corners.count > 0 && (center.count == 0 || corners.item > center.item);
    if (by_corners && corners.count != 4 && corners.count != 6)
        reader_fail(reader, corners.item->line, "corners needs 4 or 6 numbers");
    else if (by_corners)
        read_corners(reader, &corners);
    else if (center.count > 0 && center.count < 3)
        reader_fail(reader, center.item->line, "center-mag needs at least 3 numbers");
    else if (center.count > 0)
        read_center_mag(reader, &center);
    numbers_free(&corners);
    numbers_free(&center);
}

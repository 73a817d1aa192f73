#include "explorer/model/stroke.h"

#include "base/buffer.h"
#include "scene/path.h"

static double distance(Point a, Point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

void stroke_add(Stroke *stroke, Point point, double spacing)
{
    if (stroke->count < STROKE_MAX_POINTS &&
        (stroke->count == 0 || distance(stroke->points[stroke->count - 1], point) >= spacing))
        stroke->points[stroke->count++] = point;
}

char *stroke_path(const Stroke *stroke, const Scene *view, double spacing)
{
    int count = stroke->count;
    if (count < 2)
        return NULL;
    const Point *drawn = stroke->points;
    const bool closed = count >= 4 && distance(drawn[0], drawn[count - 1]) < 2 * spacing;
    if (closed && distance(drawn[0], drawn[count - 1]) < spacing)
        count--;
    Complex points[STROKE_MAX_POINTS];
    for (int i = 0; i < count; i++)
        points[i] = view_to_plane(view, drawn[i]);
    return path_spline_text(points, count, closed);
}

/* Adds "-value", or nothing for 0. Rounding hides the noise in a root that was solved for. */
static void subtract(Buffer *text, double value, double size, const char *unit)
{
    if (fabs(value) > 1e-12 * size)
        buffer_printf(text, "%+.12g%s", -value, unit);
}

char *roots_function(const Complex *roots, int count)
{
    Buffer text = {0};
    for (int i = 0; i < count; i++) {
        buffer_add(&text, "(z");
        subtract(&text, roots[i].re, complex_abs(roots[i]), "");
        subtract(&text, roots[i].im, complex_abs(roots[i]), "i");
        buffer_add(&text, ")");
    }
    return buffer_take(&text);
}

#include "explorer/paint/forecast.h"

static const double MEMORY_SECONDS = 0.12;

/*
 * A sheet that serves while the view grows by g takes ln g of the time that a zoom by e gives. Its
 * samples lie g / sqrt(ln g) apart by the end, which is least for ln g = 1/2.
 */
static const double SHEET_ZOOM = 0.5;

/* A longer sheet would too often be for a place that the view does not go to. */
static const double LONGEST_SECONDS = 1.5, BACKDROP_SECONDS = 0.03;

/* For what the forecast gets wrong; and how much finer a new sheet must be than the best so far. */
static const double MARGIN = 1.03, WORTHWHILE = 1.25;

static const double BACKDROP_SIZES[RINGS] = {6, 64};

void course_follow(Course *course, const Scene *from, const Scene *to, double seconds)
{
    const Affine map = view_map(from, to);
    const Point was = affine_apply(&map, view_middle(from));
    const double zoom = log(hypot(map.down.x, map.down.y));
    const Point moved = {to->width / 2.0 - was.x, to->height / 2.0 - was.y};
    if (!(seconds > 0) || !isfinite(zoom + moved.x + moved.y))
        return;
    const double kept = course->seen * exp(-seconds / MEMORY_SECONDS), seen = kept + seconds;
    /* During the move, pixels were larger than they now are. */
    const double then = fabs(zoom) > 1e-6 ? zoom / expm1(zoom) : 1;
    *course = (Course){(course->zoom * kept + zoom) / seen,
                       {(course->drift.x * kept + moved.x * then) / seen,
                        (course->drift.y * kept + moved.y * then) / seen},
                       (course->turn * kept + atan2(-map.down.x, map.down.y)) / seen,
                       seen};
}

Extent course_ahead(const Course *course, const Scene *view, double seconds)
{
    const double zoom = fmin(fmax(course->zoom * seconds, -3), 3);
    const double way = fabs(zoom) > 1e-6 ? -expm1(-zoom) / course->zoom : seconds;
    const double angle = fmin(fabs(course->turn * seconds), 1);
    const double shape =
        fmax((double)view->width / view->height, (double)view->height / view->width);
    return (Extent){{course->drift.x * way, course->drift.y * way},
                    exp(-zoom) * (cos(angle) + shape * sin(angle))};
}

/* The least extent that holds both. */
static Extent join(Extent a, Extent b, const Scene *view)
{
    const double sides[2] = {view->width, view->height};
    const double first[2] = {a.shift.x, a.shift.y}, second[2] = {b.shift.x, b.shift.y};
    double middle[2], size = 0;
    for (int k = 0; k < 2; k++) {
        const double low =
            fmin(first[k] - a.size * sides[k] / 2, second[k] - b.size * sides[k] / 2);
        const double high =
            fmax(first[k] + a.size * sides[k] / 2, second[k] + b.size * sides[k] / 2);
        middle[k] = (low + high) / 2;
        size = fmax(size, (high - low) / sides[k]);
    }
    return (Extent){{middle[0], middle[1]}, size};
}

Order order_backdrop(const Atlas *atlas, Cost cost)
{
    const double pixels = (double)atlas->width * atlas->height;
    const double samples = fmin(fmax(BACKDROP_SECONDS / cost.sample, pixels / 128), pixels / 4);
    for (int ring = 0; ring < RINGS; ring++)
        if (!atlas_cover(atlas, (Extent){.size = ring_sizes[ring]}))
            return (Order){{.size = BACKDROP_SIZES[ring]},
                           samples / (1 + ring),
                           cost.planning + samples * cost.sample,
                           true};
    return (Order){0};
}

Order order_ahead(const Atlas *atlas, const Course *course, const Scene *view, Cost cost,
                  double least_seconds)
{
    const double pixels = (double)view->width * view->height;
    const double speed = fabs(course->zoom) + fabs(course->turn) +
                         0.5 * hypot(course->drift.x, course->drift.y) / view->height;
    /* Young motion, such as one notch of the wheel, may well end soon. */
    const double best = course->seen < MEMORY_SECONDS / 2 ? 0 : SHEET_ZOOM / speed;
    const double seconds =
        fmax(fmin(fmin(best, LONGEST_SECONDS), cost.planning + pixels * cost.sample),
             fmax(least_seconds, 2 * cost.planning));
    for (int longer = 1; longer == 1 || (longer <= 4 && longer * seconds <= LONGEST_SECONDS);
         longer *= 2) {
        const double due = longer * seconds;
        const Extent first = course_ahead(course, view, due);
        Extent extent = join(first, course_ahead(course, view, due + seconds), view);
        const double samples = fmin((due - cost.planning) / cost.sample,
                                    pixels * fmin(pow(extent.size / first.size, 2), 2));
        const Sheet *known = atlas_cover(atlas, extent);
        extent.size *= MARGIN;
        if (!known || sheet_spacing(known) > WORTHWHILE * extent.size * sqrt(pixels / samples))
            return (Order){extent, samples, due, false};
    }
    return (Order){0};
}

void order_view(const Order *order, Scene *view)
{
    const double shape = (double)view->width / view->height;
    const int height = (int)fmax(sqrt(order->samples / shape), 8);
    view_pan(view, -order->extent.shift.x, -order->extent.shift.y);
    radius_scale(&view->radius, &view->radius, log10(order->extent.size));
    view_resize(view, (int)ceil(height * shape), height);
}

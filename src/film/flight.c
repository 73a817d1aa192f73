#include "film/flight.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "number/number.h"
#include "scene/tween.h"
#include "scene/view.h"

static const double most_turn = 180; /* degrees in one step */
static const double probe_turn = 2;  /* degrees between the frames that a margin is fitted to */

static bool same_plane(const Scene *from, const Scene *to)
{
    static const char *const free_options[] = {
        "center",        "radius",       "rotate", "iterations", "palette", "color-period",
        "color-density", "color-offset", "relief", "light",      NULL};
    /* Only a field that was iterated for relief can show it. */
    bool same = (from->relief > 0) == (to->relief > 0);
    for (const char *const *name = tween_options; same && *name; name++) {
        int index;
        Error unused;
        if (parse_choice(*name, free_options, &index, &unused))
            continue;
        char *first = scene_get(from, *name), *last = scene_get(to, *name);
        same = strcmp(first, last) == 0;
        free(first);
        free(last);
    }
    return same;
}

static Complex pixel_in(const Scene *picture, const Scene *frame, double x, double y)
{
    mpc_t point;
    mpc_init2(point, view_bits(frame));
    view_point(point, frame, x, y);
    Complex at;
    view_pixel(picture, point, &at.re, &at.im);
    mpc_clear(point);
    return at;
}

Layer layer_between(const Scene *frame, const Scene *picture)
{
    const Complex corner = pixel_in(picture, frame, 0, 0);
    const Complex right = complex_sub(pixel_in(picture, frame, frame->width, 0), corner);
    const Complex down = complex_sub(pixel_in(picture, frame, 0, frame->height), corner);
    return (Layer){NULL, corner, complex_scale(right, 1.0 / frame->width),
                   complex_scale(down, 1.0 / frame->height)};
}

/*
 * How far the center travels, in half diagonals of the frames that it passes. Its speed on screen
 * is even, and the wide view sees that distance shrunk by the mean of e^(-g t), for a growth of
 * e^g.
 */
static double travel(const Scene *wide, const Scene *deep, double doublings)
{
    const Complex middle = {wide->width / 2.0, wide->height / 2.0};
    const Complex shift = complex_sub(pixel_in(wide, deep, middle.re, middle.im), middle);
    const double growth = doublings * M_LN2;
    return complex_abs(shift) / complex_abs(middle) * (growth > 0 ? growth / -expm1(-growth) : 1);
}

bool flight_init(Flight *flight, const Keyframe *from, double most_steps)
{
    const Scene *first = &from[0].scene, *last = &from[1].scene;
    if (!same_plane(first, last))
        return false;
    const double growth = decimal_log2(&last->radius) - decimal_log2(&first->radius);
    const bool inward = growth <= 0;
    const double slide = travel(inward ? first : last, inward ? last : first, fabs(growth));
    const double turns = fabs(last->rotate - first->rotate) / most_turn;
    const double steps = fmax(fmax(fabs(growth), slide), turns);
    if (steps > most_steps)
        return false;
    *flight = (Flight){from, inward, (int)fmax(ceil(steps), 1)};
    return true;
}

double flight_way(const Flight *flight, double level)
{
    return (flight->inward ? level : flight->steps - level) / flight->steps;
}

double flight_level(const Flight *flight, double way)
{
    return (flight->inward ? way : 1 - way) * flight->steps;
}

/* Without turning, corners move along straight lines, and the ends of the step bound them. */
Complex flight_reach(const Flight *flight, int level)
{
    const Scene *first = &flight->from[0].scene, *last = &flight->from[1].scene;
    const double turn = fabs(last->rotate - first->rotate) / flight->steps;
    const int probes = level == flight->steps ? 0 : turn > 0 ? 8 + (int)(turn / probe_turn) : 1;
    Scene picture, frame;
    scene_init(&picture);
    scene_init(&frame);
    tween_scene(&picture, first, last, flight_way(flight, level));
    Complex reach = {1, 1};
    for (int probe = 1; probe <= probes; probe++) {
        tween_scene(&frame, first, last, flight_way(flight, level + (double)probe / probes));
        for (int k = 0; k < 4; k++) {
            const Complex at =
                pixel_in(&picture, &frame, k & 1 ? frame.width : 0, k & 2 ? frame.height : 0);
            reach.re = fmax(reach.re, fabs(2 * at.re / picture.width - 1));
            reach.im = fmax(reach.im, fabs(2 * at.im / picture.height - 1));
        }
    }
    scene_free(&picture);
    scene_free(&frame);
    return reach;
}

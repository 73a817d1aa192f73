/*
 * Moving a scene's view. Positions are pixels from the top left corner. The center changes by exact
 * decimal sums and is never rounded, so a move and its reverse restore every digit.
 */
#pragma once

#include "scene/scene.h"

typedef struct Point {
    double x, y;
} Point;

/* From the pixels of one picture to those of another: origin + x * right + y * down. */
typedef struct Affine {
    Point origin, right, down;
} Affine;

Point affine_apply(const Affine *map, Point point);
Affine affine_inverse(const Affine *map);

/* Where the pixels of `from` lie in `to`. Not finite where their depths are too far apart. */
Affine view_map(const Scene *from, const Scene *to);

static inline Point view_middle(const Scene *scene)
{
    return (Point){scene->width / 2.0, scene->height / 2.0};
}

/* Moves the picture right by dx and down by dy. */
void view_pan(Scene *scene, double dx, double dy);

/* Changes the radius and keeps the point at `anchor` where it is. */
void view_zoom(Scene *scene, const Decimal *radius, Point anchor);

/* Shows all of the box with these opposite corners. */
void view_zoom_box(Scene *scene, Point a, Point b);

/* Keeps the center, the radius and the shape of a pixel. */
void view_resize(Scene *scene, int width, int height);

/* Copies all that places the pixels, their number included. */
void view_copy(Scene *to, const Scene *from);

/* `radius` times 10^decades, in few digits; for 0 decades, the radius itself. */
void radius_scale(Decimal *scaled, const Decimal *radius, double decades);

/* The point of the plane at a position, in no more digits than tell pixels apart. */
void view_coordinate(DecimalComplex *point, const Scene *scene, Point at);

/* The same and its inverse for marks, such as orbits and paths, that are known only in double. */
Complex view_to_plane(const Scene *scene, Point at);
Affine view_from_plane(const Scene *scene);

/* A positive number of any exponent in three digits, such as "1.25" or "3.16e-400". */
typedef struct Magnitude {
    char text[32];
} Magnitude;

Magnitude magnitude_of(const Decimal *number);

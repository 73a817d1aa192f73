/* What the mouse draws and drags, as the text of scene options. */
#pragma once

#include "explorer/model/navigate.h"

enum { STROKE_MAX_POINTS = 512 };

/* A stroke over a view. Start from {0}. */
typedef struct Stroke {
    int count;
    Point points[STROKE_MAX_POINTS];
} Stroke;

/* Keeps points at least `spacing` apart, so that the spline through them does not shake. */
void stroke_add(Stroke *stroke, Point point, double spacing);

/* The path, closed if the stroke ends near its start, to free; NULL for a mere click. */
char *stroke_path(const Stroke *stroke, const Scene *view, double spacing);

/* The polynomial with these roots, as a product, for the caller to free. */
char *roots_function(const Complex *roots, int count);

/* What the locations of other programs have in common. */
#pragma once

#include "io/reader.h"
#include "scene/view.h"

/* Sets the center from two keys, and the radius from a zoom at which 1 is a height of 4. */
void read_zoomed_view(Reader *reader, const char *re, const char *im, const char *zoom);

/* Replaces a number that is not 0 with dividend / number, to `digits` digits. */
void invert_decimal(Decimal *number, unsigned dividend, size_t digits);

/* Sets the radius to dividend / magnification. */
void set_magnification(Reader *reader, const Item *source, unsigned dividend, const char *text);

/* Axes in the terms of a scene, and the factor by which they are longer than a scene's. */
typedef struct Orientation {
    double rotate, stretch, stretch_angle, scale;
    bool flip;
} Orientation;

Orientation orientation_of(ViewAxes axes);

/* Sets all but the scale. */
void set_orientation(Reader *reader, const Item *source, Orientation orientation);

/* Sets the function to z^degree + c. */
void set_power(Reader *reader, const Item *source, int degree);

/* The parts of a function. Those with statements have one to a line. Any may be empty or NULL. */
typedef struct Statements {
    const char *plane, *start, *step, *until;
} Statements;

void set_statements(Reader *reader, const Item *source, Statements statements);

/* The item `maxiter`, as the other program counts. */
int64_t read_maxiter(Reader *reader, int64_t absent, int64_t least);

/* The bailout of a function whose orbits end by a test of their own. */
#define FAR_BAILOUT 1e18

/* Adds to a start the statement that ends an orbit at once on a condition, unless that is empty. */
void add_ending(Buffer *start, const char *condition);

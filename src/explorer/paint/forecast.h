/* Where a moving view is going, and which sheet will serve it best. Start from {0}. */
#pragma once

#include "explorer/paint/atlas.h"

typedef struct Course {
    double zoom; /* the natural logarithm of the magnification, a second */
    Point drift; /* of the view's center, in pixels a second */
    double turn; /* radians a second */
    double seen; /* about how many seconds of motion these are the mean of */
} Course;

/* Takes in a move that took so many seconds. */
void course_follow(Course *course, const Scene *from, const Scene *to, double seconds);

/* What the view will then show, with a margin for its turning. */
Extent course_ahead(const Course *course, const Scene *view, double seconds);

/* A sheet that is worth computing. */
typedef struct Order {
    Extent extent;
    double samples; /* 0: none is */
    double seconds; /* that it should take */
    bool backdrop;  /* it is for a ring, and not for the view */
} Order;

/* What a sheet costs, in seconds. */
typedef struct Cost {
    double planning, sample;
} Cost;

/* For the first ring about the view that the atlas does not cover. */
Order order_backdrop(const Atlas *atlas, Cost cost);

/* For where the view will be when the sheet is done. None takes less than `least_seconds`. */
Order order_ahead(const Atlas *atlas, const Course *course, const Scene *view, Cost cost,
                  double least_seconds);

/* Turns the view into that of the order's sheet. */
void order_view(const Order *order, Scene *view);

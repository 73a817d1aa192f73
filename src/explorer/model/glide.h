/* Smooth motion of a view toward where the user has sent it. Start from {0}. */
#pragma once

#include "explorer/model/navigate.h"

typedef struct Glide {
    /*
     * The radius is base / 10^level. Steps that are dyadic fractions sum without rounding, so
     * zooming in and out by the same steps ends at level 0, which is the base itself.
     */
    Decimal base;
    double level, level_goal;
    Point anchor;
    double speed, thrust; /* of flight, and what that tends to; decades a second */
    Point pan;            /* whole pixels still to go */
    double angle_goal;
    bool turning;
} Glide;

/* Call it whenever something else has set the view. It also frees the glide. */
void glide_reset(Glide *glide);

/* Positive decades zoom in. */
void glide_zoom(Glide *glide, const Scene *scene, double decades, Point anchor);
void glide_fly(Glide *glide, double thrust, Point anchor);
void glide_pan(Glide *glide, double dx, double dy);
void glide_turn(Glide *glide, const Scene *scene, double degrees);

bool glide_active(const Glide *glide);

/* Moves the view as far as it goes in this time; INFINITY takes it all the way. */
void glide_advance(Glide *glide, Scene *scene, double seconds);

/* Widens a view that is zooming out to where it soon will be, so that its picture covers it then.
 */
void glide_look_ahead(const Glide *glide, Scene *scene);

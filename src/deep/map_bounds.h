/* How far from a point of the reference orbit its step can be trusted, and how linear it is there.
 */
#pragma once

#include "deep/map.h"

/* Radii hold for the differences of z and of c alike. */
typedef struct MapBounds {
    Scaled valid;  /* beyond it a series fails, or terms cancel as a pole is passed */
    Scaled smooth; /* no fold or pole is within it */
    Scaled rest;   /* all but the linear terms, at the radius given, if that is within `smooth` */
    bool tame;     /* doubles have the range for the step */
} MapBounds;

/* A value is at most fixed + slope * radius + rest. */
typedef struct Majorant {
    Scaled fixed, slope, rest;
} Majorant;

/* `scratch` has room for each order of the perturbed program. */
MapBounds map_bounds(const MapProgram *program, const Scaled *known, Scaled radius,
                     Majorant *scratch);

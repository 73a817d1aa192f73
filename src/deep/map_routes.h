/* The reference orbits of a deep map: the view's own, and those of the critical points near it. */
#pragma once

#include "deep/map.h"
#include "deep/map_derive.h"

typedef struct RouteSetting {
    const Plan *plan;
    const MapForm *forms; /* of each turn */
    mpc_srcptr z, c;      /* where the view's orbit starts, at the precision that it needs */
    int order;            /* no step raises a difference to a higher power */
    double open;          /* a sample leaves the routes at this difference, times |z| above 1 */
} RouteSetting;

/* Fills in the map's points, routes and skips, and its turns' constants. */
bool map_follow_routes(DeepMap *map, const RouteSetting *setting, Control *control, Error *error);

/* Steering an endless dive along the boundary. */
#pragma once

#include "backend/backend.h"
#include "explorer/model/navigate.h"

/* What one coarse look at a view has found. */
typedef struct Sighting {
    Scene view;
    Point target;
    bool found; /* otherwise the view is blank, and the way is back */
} Sighting;

/* Start from a seed and zeros. */
typedef struct Pilot {
    uint32_t seed, looks;
    Plan *plan; /* of the last look, whose reference orbit the next may share */
} Pilot;

void pilot_free(Pilot *pilot);

/* Looks at the sighting's view, and moves its target to the best place near where it was. */
bool pilot_look(Pilot *pilot, Backend *backend, Sighting *sighting, Control *control, Error *error);

/* Where the target lies in another view. */
Point sighting_target(const Sighting *sighting, const Scene *view);

/* The point to zoom about, so that the target draws towards the middle. */
Point sighting_anchor(const Sighting *sighting, const Scene *view);

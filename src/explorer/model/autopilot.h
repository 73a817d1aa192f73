/* A pilot on a thread of its own, flying a session. Start from {0}. */
#pragma once

#include "base/thread.h"
#include "explorer/model/pilot.h"
#include "explorer/model/session.h"

typedef struct Autopilot {
    bool on, sighted;
    Sighting sighting;
    Point anchor;
    double steered_at;

    /* These belong to the errand while it runs. */
    Errand errand;
    Pilot pilot;
    Sighting next;
    bool ok;
    Error error;
} Autopilot;

void autopilot_start(Autopilot *autopilot, const Session *session, uint32_t seed);

/* Leaves the view to glide to a halt. */
void autopilot_stop(Autopilot *autopilot, Session *session);

/* Once a frame; `speed` is in decades a second. It stops on failure. */
bool autopilot_steer(Autopilot *autopilot, Session *session, double speed, Error *error);

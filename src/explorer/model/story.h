/*
 * Editing keyframes. The session's story outlasts the animation that it makes, which ends when the
 * view is moved: that is how one gets to the next keyframe. A change is a step of the history.
 */
#pragma once

#include "explorer/model/session.h"

/* The present view, after the others. Another fractal or function begins a new story. */
bool story_add(Session *session, Error *error);

/* One that passes another changes places with it. The first is always at 0 seconds. */
bool story_move(Session *session, int index, double seconds, Error *error);
bool story_remove(Session *session, int index, Error *error);

/* Makes a story of two or more the session's animation, paused at this time. */
bool story_show(Session *session, double seconds, Error *error);

/* Plays a zoom from the whole fractal to the present view. */
bool story_zoom_here(Session *session, Error *error);

/*
 * Work that outlasts a GPU. After a reset it goes to a new context on the same device, and after a
 * second one to the cpu. Callers keep the back end that they opened, and ask it who is to draw.
 * Plans stay as they are: the cpu can draw any that a gpu can.
 */
#pragma once

#include "backend/backend.h"
#include "base/buffer.h"

/*
 * Without this, a reset is an error. The options' strings outlive the back end. With their kind
 * `cpu` no new context is tried, and with `gpu` no plan is made that only the cpu can draw.
 */
void backend_allow_recovery(Backend *backend, const BackendOptions *options);

/* The back end itself, or the last to have taken its place. */
Backend *backend_current(Backend *backend);

/* That, or the cpu for a plan that needs it. */
Backend *backend_for(Backend *backend, const Plan *plan, Error *error);

bool backend_is_lost(Backend *backend);

/* BackendOps.collect of the current back end, if it has one. */
bool backend_collect(Backend *backend, Error *error);

/*
 * After work has failed with `error`: drops what was being read back, and says whether a reset was
 * to blame and the work is to be done again.
 */
bool backend_recover(Backend *backend, Error *error);

/* Adds a line if there has been a reset. */
void backend_tell_resets(Backend *backend, Buffer *warnings);

#include "explorer/model/autopilot.h"

#include "explorer/model/scene_diff.h"
#include "render/backends.h"

/* Doublings past the last sighting: at which the next is due, and at which flight halts for it. */
static const double LOOK_AFTER = 0.8, HALT_AFTER = 2.5;

static const double TURN_SECONDS = 0.35;

static void look(void *context, Control *control)
{
    Autopilot *autopilot = context;
    Backend *backend = cpu_open(&(BackendOptions){.threads = 1}, &autopilot->error);
    autopilot->ok = backend && pilot_look(&autopilot->pilot, backend, &autopilot->next, control,
                                          &autopilot->error);
    backend_close(backend);
}

void autopilot_start(Autopilot *autopilot, const Session *session, uint32_t seed)
{
    const Point middle = view_middle(&session->still);
    *autopilot =
        (Autopilot){.on = true, .anchor = middle, .steered_at = session->now, .pilot = {seed}};
    scene_init(&autopilot->sighting.view);
    scene_init(&autopilot->next.view);
}

void autopilot_stop(Autopilot *autopilot, Session *session)
{
    if (!autopilot->on)
        return;
    errand_cancel(&autopilot->errand);
    pilot_free(&autopilot->pilot);
    scene_free(&autopilot->sighting.view);
    scene_free(&autopilot->next.view);
    autopilot->on = false;
    session->glide.thrust = 0;
}

static bool take_sighting(Autopilot *autopilot, Error *error)
{
    errand_finish(&autopilot->errand);
    *error = autopilot->error;
    const Sighting old = autopilot->sighting;
    autopilot->sighting = autopilot->next;
    autopilot->next = old;
    return autopilot->sighted = autopilot->ok;
}

/* In doublings; INFINITY where the sighting is of something else, as after a jump. */
static double way_since(const Autopilot *autopilot, const Scene *view)
{
    if (!autopilot->sighted || autopilot->sighting.view.fractal != view->fractal)
        return INFINITY;
    const Point at = sighting_target(&autopilot->sighting, view);
    const bool near = fabs(at.x / view->width - 0.5) < 1 && fabs(at.y / view->height - 0.5) < 1;
    return near ? fabs(decimal_log2(&autopilot->sighting.view.radius) - decimal_log2(&view->radius))
                : INFINITY;
}

bool autopilot_steer(Autopilot *autopilot, Session *session, double speed, Error *error)
{
    const Scene *view = &session->still;
    if (autopilot->errand.work && autopilot->errand.done && !take_sighting(autopilot, error)) {
        autopilot_stop(autopilot, session);
        return false;
    }
    const double way = way_since(autopilot, view);
    const Point middle = view_middle(view);
    if (!autopilot->errand.work &&
        (way > LOOK_AFTER || !same_subject(&autopilot->sighting.view, view))) {
        scene_copy(&autopilot->next.view, view);
        autopilot->next.target = isinf(way) ? middle : sighting_target(&autopilot->sighting, view);
        errand_start(&autopilot->errand, look, autopilot, NULL);
    }
    const Point goal = isinf(way) ? middle : sighting_anchor(&autopilot->sighting, view);
    const double share = 1 - exp((autopilot->steered_at - session->now) / TURN_SECONDS);
    autopilot->anchor.x += (goal.x - autopilot->anchor.x) * share;
    autopilot->anchor.y += (goal.y - autopilot->anchor.y) * share;
    autopilot->steered_at = session->now;
    const double throttle = fmin(fmax(HALT_AFTER - way, 0), 1);
    session_fly(session, (autopilot->sighting.found ? speed : -speed) * throttle,
                autopilot->anchor);
    return true;
}

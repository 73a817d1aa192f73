#include "explorer/controls/keys.h"

#include "explorer/actions.h"

/* A key that is held this long goes on at so many presses a second. */
static const double HOLD_SECONDS = 0.18, HOLD_RATE = 7;

void keys_hold(Explorer *explorer)
{
    for (const Held *held = explorer->held; held < explorer->held + HELD_KEYS; held++) {
        if (!held->action)
            continue;
        explorer_due(explorer, explorer->now);
        /* Events that are waiting their turn may hold its release. */
        if (explorer->now - held->since > HOLD_SECONDS && explorer->screen.event_count == 0)
            steer(explorer, &held->action->steering,
                  ceil(fmin(explorer->elapsed, 0.1) * HOLD_RATE * 64) / 64);
    }
}

static void release(Explorer *explorer, int key)
{
    for (Held *held = explorer->held; held < explorer->held + HELD_KEYS; held++) {
        if (!held->action || held->key != key)
            continue;
        if (held->action->steering.thrust != 0)
            fly(explorer, 0);
        held->action = NULL;
    }
}

void keys_handle(Explorer *explorer, const Event *event)
{
    if (event->repeated)
        return;
    release(explorer, event->code);
    const Action *action =
        event->down ? action_for_key(event->code, event->control, event->shift) : NULL;
    if (!action)
        return;
    Held *held = explorer->held;
    while (held < explorer->held + HELD_KEYS - 1 && held->action)
        held++;
    if (action_steers(action))
        *held = (Held){action, event->code, explorer->now};
    action_run(explorer, action);
}

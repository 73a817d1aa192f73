#include "explorer/reset.h"

#include <string.h>

#include "explorer/notice.h"
#include "explorer/stage.h"

static bool renew_window(Explorer *explorer, Error *error)
{
    for (Side side = 0; side < SIDE_COUNT; side++)
        viewer_free(&explorer->stage.viewers[side]);
    viewer_free(&explorer->inset.viewer);
    thumbnails_forget(&explorer->thumbnails, true);
    composer_free(&explorer->composer);
    explorer->composer = (Composer){0};

    /* Buttons and keys that are down will come up unseen. */
    explorer->pointer.buttons = 0;
    explorer->pointer.gesture = GESTURE_NONE;
    memset(explorer->held, 0, sizeof explorer->held);
    explorer->session.glide.thrust = 0;
    explorer->title[0] = '\0';
    return screen_reopen(&explorer->screen, error) &&
           composer_init(&explorer->composer, &explorer->screen, error);
}

void survive_reset(Explorer *explorer)
{
    const Viewer *gpu = &explorer->stage.viewers[SIDE_GPU];
    if (explorer->ended || !(screen_was_reset() || gpu->news.lost))
        return;
    Error error;
    const bool may_retry = explorer->resets++ == 0;
    if (renew_window(explorer, &error) && stage_restart(explorer, may_retry, &error)) {
        notify(explorer, NOTICE_ERROR, "The driver reset the GPU%s. Drawing goes on, on the %s.",
               may_retry ? "" : " again", stage_name(explorer, explorer->stage.side));
        return;
    }
    error_prefix(&error, "the driver reset the GPU, and then: ");
    explorer->failure = error;
    explorer->ended = true;
}

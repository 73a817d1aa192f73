#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "explorer/actions.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/model/story.h"
#include "explorer/notice.h"

/* A keyframe moves when it is dropped, as the scale may change with it. */
static void show_keyframes(Explorer *explorer)
{
    Session *session = &explorer->session;
    const Keyframes *story = &session->story;
    const double length = fmax(story->keys[story->count - 1].seconds, 0.1);
    UiHandle *handles = allocate((size_t)story->count, sizeof *handles);
    for (int k = 0; k < story->count; k++)
        handles[k] = (UiHandle){(float)(story->keys[k].seconds / length), UI_ACCENT};
    int *chosen = &explorer->keyframe;
    *chosen = *chosen < story->count ? *chosen : 0;
    float place;
    const UiHandling what = ui_handles("keyframes", handles, story->count, chosen, &place);
    ui_tooltip("Keyframes. Drag one to another time, or past another; a right click removes it.");
    free(handles);
    Error error;
    if (what == UI_HANDLE_DROPPED)
        report(explorer, story_move(session, *chosen, round(10 * place * length) / 10, &error),
               &error);
    else if (what == UI_HANDLE_REMOVED)
        report(explorer, story_remove(session, *chosen, &error), &error);
}

static void show_time(Explorer *explorer)
{
    Session *session = &explorer->session;
    char text[48];
    float time = (float)session->scene.time;
    snprintf(text, sizeof text, "%.1f of %g s", session->scene.time, session->scene.duration);
    if (ui_slider("time", &time, 0, (float)session->scene.duration, text, ui_width_left())) {
        session_play(session, false);
        session->scene.time = fmin(round(time * 1e3) / 1e3, session->scene.duration);
    }
}

float timeline_show(Explorer *explorer, float bottom)
{
    const Session *session = &explorer->session;
    const bool has_story = session->story.count > 0 &&
                           (session->scene.keyframes || !session->motion) &&
                           session->story.keys[0].scene.fractal == session->scene.fractal;
    if (!session->motion && !has_story)
        return bottom;
    const float right = (float)explorer->screen.width - margin();
    ui_window_begin(
        "timeline",
        (UiWindow){.at = {right, bottom}, .pivot = {1, 1}, .width = fit_width(explorer, right)});
    if (ui_button(session->playing ? "Pause###play" : "Play###play", 4 * ui_em(),
                  !session->playing))
        act(explorer, "play");
    ui_same_line(0);
    ui_column_begin();
    if (session->motion)
        show_time(explorer);
    else
        ui_label_alone("K makes this view the next keyframe");
    if (has_story && session->story.count > 0)
        show_keyframes(explorer);
    ui_column_end();
    return bottom - ui_window_end().y - margin() / 2;
}

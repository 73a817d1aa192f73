#include <stdio.h>
#include <string.h>

#include "explorer/actions.h"
#include "explorer/controls/show.h"
#include "explorer/controls/widgets.h"
#include "explorer/stage.h"
#include "scene/function.h"

static const double NOTICE_FADE_SECONDS = 0.3;

/* Work that ends sooner shows no progress bar. */
static const double PATIENCE_SECONDS = 0.4;

static void show_progress(const char *stage, double fraction)
{
    char text[96];
    snprintf(text, sizeof text, "%s  %d%%", stage ? stage : "planning", (int)(100 * fraction));
    ui_text(text, UI_DIM);
    ui_progress((float)fraction, 0);
}

static void describe_picture(const Explorer *explorer, Buffer *text)
{
    const Viewer *viewer = stage_viewer(explorer);
    const Picture *picture = viewer->layers.latest;
    const Scene *still = &explorer->session.still;
    buffer_printf(text, "radius %s", magnitude_of(&still->radius).text);
    if (picture && still->fractal <= FRACTAL_NEWTON)
        buffer_printf(text, " · %d iterations · %s", picture->iterations,
                      precision_names[picture->precision]);
    if (!explorer->stage.split)
        buffer_printf(text, " · %s", stage_name(explorer, explorer->stage.side));
    if (picture && viewer->asked.pace != PACE_REST && explorer->picture_seconds > 0)
        buffer_printf(text, " · %.0f frames/s", 1 / explorer->picture_seconds);
    const double spacing = layers_spacing(&viewer->layers, view_middle(still));
    if (spacing >= 1.5 && isfinite(spacing))
        buffer_printf(text, " · 1/%.0f size", spacing);
}

/* Each of these stacks a window on the bottom right corner, and returns the top of the stack. */
static float show_status(const Explorer *explorer, float bottom)
{
    const Viewer *viewer = stage_viewer(explorer);
    Buffer text = {0};
    describe_picture(explorer, &text);
    ui_window_begin("status", (UiWindow){.at = {(float)explorer->screen.width - margin(), bottom},
                                         .pivot = {1, 1},
                                         .width = fit_width(explorer, ui_text_width(text.text) +
                                                                          1.7F * ui_em()),
                                         .passive = true});
    const bool slow = viewer->asked.pace == PACE_REST
                          ? explorer->now - viewer->busy_since > PATIENCE_SECONDS
                          : explorer->now - explorer->picture_at > 2 * PATIENCE_SECONDS;
    if (viewer->news.busy && slow)
        show_progress(viewer->news.stage, viewer->news.progress);
    if (viewer->layers.latest && viewer->layers.latest->note[0])
        ui_paragraph(viewer->layers.latest->note, UI_ACCENT);
    ui_paragraph(text.text, UI_DIM);
    buffer_free(&text);
    return bottom - ui_window_end().y - margin() / 2;
}

static float show_tasks(Explorer *explorer, float bottom)
{
    ui_window_begin("tasks", (UiWindow){.at = {(float)explorer->screen.width - margin(), bottom},
                                        .pivot = {1, 1},
                                        .width = fit_width(explorer, 20 * ui_em())});
    for (int i = 0; i < explorer->task_count; i++) {
        Task *task = explorer->tasks[i];
        const char *name = task->path ? task->path : "looking for a miniature set";
        ui_scope_begin(name);
        if (ui_button("Cancel", 0, false))
            task->control.cancelled = true;
        ui_same_line(0);
        ui_text(name, UI_TEXT);
        ui_progress((float)control_fraction(&task->control), 0);
        ui_scope_end();
    }
    return bottom - ui_window_end().y - margin() / 2;
}

/* In the middle of what the panel leaves free. */
static void show_line(const Explorer *explorer, const char *name, const char *text, uint32_t color,
                      float bottom, float fade)
{
    const float screen = (float)explorer->screen.width;
    const float left = screen - explorer->panel_right < 16 * ui_em() ? 0 : explorer->panel_right;
    const float room = fminf(screen - left - 2 * margin(), 50 * ui_em());
    ui_window_begin(name, (UiWindow){.at = {(left + screen) / 2, bottom},
                                     .pivot = {0.5F, 1},
                                     .width = fminf(ui_text_width(text) + 1.8F * ui_em(), room),
                                     .fade = fade,
                                     .passive = true});
    ui_paragraph(text, color);
    ui_window_end();
}

static bool is_all_inside(const Explorer *explorer)
{
    const Viewer *viewer = stage_viewer(explorer);
    const Picture *picture = viewer->layers.latest;
    const Scene *still = &explorer->session.still;
    return picture && picture->blank && picture->request.serial == viewer->asked.serial &&
           still->interior == INTERIOR_FLAT && still->method <= METHOD_DISTANCE &&
           still->fractal <= FRACTAL_JULIA && !scene_shows_values(still);
}

static bool is_untouched(const Explorer *explorer)
{
    const History *history = &explorer->session.history;
    return history->count == explorer->inherited + 1 && history->present == explorer->inherited &&
           !explorer->session.unrecorded;
}

/* The last run's scenes stand before this one's in the history. */
static float show_offer(Explorer *explorer, float bottom)
{
    ui_window_begin("offer", (UiWindow){.at = {(float)explorer->screen.width - margin(), bottom},
                                        .pivot = {1, 1}});
    if (ui_button("Continue where you left off (Ctrl+Z)", 0, true))
        act(explorer, "undo");
    return bottom - ui_window_end().y - margin() / 2;
}

static void show_notice(Explorer *explorer, float bottom)
{
    const Notice *notice = &explorer->notice;
    const Session *session = &explorer->session;
    const double left = notice->until - explorer->now;
    if (left > 0) {
        show_line(explorer, "notice", notice->text, notice->kind == NOTICE_ERROR ? UI_BAD : UI_TEXT,
                  bottom, (float)fmax(0, 1 - left / NOTICE_FADE_SECONDS));
        explorer_due(explorer, notice->until - NOTICE_FADE_SECONDS);
    } else if (explorer->orbit) {
        Buffer text = {0};
        buffer_printf(&text, "Orbit: %s",
                      explorer->pointer.free ? explorer->orbits.fate.text : "point at the picture");
        show_line(explorer, "orbit", text.text, UI_TEXT, bottom, 0);
        buffer_free(&text);
    } else if (explorer->controls && is_all_inside(explorer)) {
        show_line(explorer, "inside",
                  "Nothing here escapes. Zoom out, press Home, raise the iterations, or choose an "
                  "interior under Color.",
                  UI_ACCENT, bottom, 0);
    } else if (explorer->controls && is_untouched(explorer) && !session->motion &&
               !explorer->stage.split) {
        show_line(explorer, "welcome",
                  "Scroll or hold a button to zoom · A for the autopilot · Space for a tour · F1 "
                  "for keys",
                  UI_TEXT, bottom, 0);
    }
}

void overlays_show(Explorer *explorer)
{
    float bottom = (float)explorer->screen.height - margin();
    if (explorer->controls) {
        bottom = timeline_show(explorer, bottom);
        bottom = editor_show(explorer, bottom);
        bottom = show_status(explorer, bottom);
    }
    if (explorer->controls && explorer->inherited > 0 && is_untouched(explorer))
        bottom = show_offer(explorer, bottom);
    if (explorer->controls && explorer->task_count > 0)
        bottom = show_tasks(explorer, bottom);
    show_notice(explorer, bottom);
}

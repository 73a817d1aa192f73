#include <stdio.h>
#include <string.h>

#include "explorer/controls/controls.h"
#include "explorer/stage.h"

static const double NOTICE_FADE_SECONDS = 0.3;

/* Work that ends sooner shows no progress bar. */
static const double PATIENCE_SECONDS = 0.4;

static float margin(void)
{
    return floorf(0.8F * ui_em());
}

/* The width wanted, or what the panel leaves of it. */
static float fit_width(const Explorer *explorer, float wanted)
{
    const float room = (float)explorer->screen.width - explorer->panel_right - 2 * margin();
    return fminf(wanted, fmaxf(room, 12 * ui_em()));
}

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
    if (picture && picture->step > 1)
        buffer_printf(text, " · 1/%d size", picture->step);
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

static float show_timeline(Explorer *explorer, float bottom)
{
    Session *session = &explorer->session;
    const float right = (float)explorer->screen.width - margin();
    const float width = fit_width(explorer, right);
    ui_window_begin("timeline", (UiWindow){.at = {right, bottom}, .pivot = {1, 1}, .width = width});
    if (ui_button(session->playing ? "Pause###play" : "Play###play", 4 * ui_em(),
                  !session->playing))
        toggle_play(explorer);
    ui_same_line(0);
    char text[48];
    float time = (float)session->scene.time;
    snprintf(text, sizeof text, "%.1f of %g s", session->scene.time, session->scene.duration);
    if (ui_slider("time", &time, 0, (float)session->scene.duration, text, ui_width_left())) {
        session_play(session, false);
        session->scene.time = fmin(round(time * 1e3) / 1e3, session->scene.duration);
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
    } else if (explorer->controls && session->history.count == 1 && !session->unrecorded &&
               !session->motion && !explorer->stage.split) {
        show_line(explorer, "welcome",
                  "Scroll to zoom · drag to pan · Space for a tour · F1 for keys", UI_TEXT, bottom,
                  0);
    }
}

/* Lists shortcuts from `index` up to the heading that comes `headings` later; returns where. */
static int show_shortcuts(int index, int headings)
{
    for (const Shortcut *shortcut; (shortcut = shortcut_at(index)); index++) {
        if (shortcut->keys) {
            ui_text(shortcut->keys, UI_TEXT);
            ui_same_line(6.8F * ui_em());
            ui_text(shortcut->meaning, UI_DIM);
        } else if (headings-- == 0) {
            break;
        } else {
            ui_gap();
            ui_text(shortcut->meaning, UI_ACCENT);
        }
    }
    return index;
}

static void show_help(const Explorer *explorer)
{
    const UiPoint size = {(float)explorer->screen.width, (float)explorer->screen.height};
    ui_window_begin("help", (UiWindow){.at = {size.x / 2, size.y / 2},
                                       .pivot = {0.5F, 0.5F},
                                       .max_height = size.y - 2 * margin(),
                                       .solid = true});
    ui_title("Keys");
    ui_column_begin();
    const int rest = show_shortcuts(0, 2);
    ui_column_end();
    if (size.x > 54 * ui_em())
        ui_same_line(27 * ui_em());
    ui_column_begin();
    show_shortcuts(rest, -1);
    ui_column_end();
    ui_gap();
    ui_text("Drop a scene, a PNG, a palette or a path on the window to open it.", UI_DIM);
    ui_window_end();
}

void overlays_show(Explorer *explorer)
{
    float bottom = (float)explorer->screen.height - margin();
    if (explorer->controls && explorer->session.motion)
        bottom = show_timeline(explorer, bottom);
    if (explorer->controls)
        bottom = show_status(explorer, bottom);
    if (explorer->controls && explorer->task_count > 0)
        bottom = show_tasks(explorer, bottom);
    show_notice(explorer, bottom);
    if (explorer->help)
        show_help(explorer);
}

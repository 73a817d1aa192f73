#include "explorer/explorer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "explorer/controls/controls.h"
#include "explorer/documents.h"
#include "explorer/reset.h"
#include "explorer/stage.h"

enum { FRAME_EVENTS = 256, ECHOES = 2 };

/* While an animation waits for its next picture, or long work for its end. */
static const double PLAYING_SECONDS = 0.1, WORKING_SECONDS = 0.2;

void notify(Explorer *explorer, NoticeKind kind, const char *format, ...)
{
    if (kind == NOTICE_ASIDE && !explorer->controls)
        return;
    Notice *notice = &explorer->notice;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice->text, sizeof notice->text, format, arguments);
    va_end(arguments);
    notice->kind = kind;
    notice->until = explorer->now + fmin(1.5 + (double)strlen(notice->text) / 16, 12);
    explorer->echoes = ECHOES;
}

bool report(Explorer *explorer, bool ok, const Error *error)
{
    if (!ok)
        notify(explorer, NOTICE_ERROR, "%s", error->message);
    return ok;
}

static const char *read_clipboard(void *window)
{
    return glfwGetClipboardString(window);
}

static void write_clipboard(void *window, const char *text)
{
    glfwSetClipboardString(window, text);
}

Explorer *explorer_open(const Scene *scene, const ExplorerOptions *options, Error *error)
{
    Explorer *explorer = allocate(1, sizeof *explorer);
    explorer->options = *options;
    if (!session_init(&explorer->session, scene, clock_seconds(), error)) {
        free(explorer);
        return NULL;
    }
    Screen *screen = &explorer->screen;
    if (!screen_open(screen, options->exact_size ? scene->width : 1280,
                     options->exact_size ? scene->height : 720, options->exact_size, error)) {
        session_free(&explorer->session);
        free(explorer);
        return NULL;
    }
    explorer->controls = explorer->inset.wanted = true;
    explorer->now = explorer->session.now = clock_seconds();
    scene_init(&explorer->inset.scene);
    entries_init(&explorer->entries);
    bookmarks_read(&explorer->bookmarks);
    ui_open((UiClipboard){read_clipboard, write_clipboard, NULL});
    if (!composer_init(&explorer->composer, screen, error) || !stage_open(explorer, error)) {
        explorer_close(explorer);
        return NULL;
    }
    screen_set_fullscreen(screen, options->fullscreen);
    return explorer;
}

void explorer_close(Explorer *explorer)
{
    glfwHideWindow(explorer->screen.window);
    for (int i = 0; i < explorer->task_count; i++)
        task_free(explorer->tasks[i]);
    for (Side side = 0; side < SIDE_COUNT; side++)
        viewer_free(&explorer->stage.viewers[side]);
    inset_free(&explorer->inset);
    /* A thread that is stuck in the driver may hold what these would wait for. */
    if (!threads_abandoned()) {
        composer_free(&explorer->composer);
        screen_close(&explorer->screen);
    }
    ui_close();
    session_free(&explorer->session);
    orbit_cache_free(&explorer->orbits);
    entries_free(&explorer->entries);
    bookmarks_free(&explorer->bookmarks);
    free(explorer);
}

/* ImGui sees input once a frame: true where more events now would hide this one from it. */
static bool feed_controls(const Event *event, bool typing)
{
    ui_feed_cursor(event->kind == EVENT_LEAVE ? (UiPoint){-1e6F, -1e6F} : ui_point(event->at));
    if (event->kind == EVENT_BUTTON)
        ui_feed_button(event->code, event->down);
    if (event->kind == EVENT_WHEEL)
        ui_feed_wheel((float)event->notches);
    if (event->kind == EVENT_KEY)
        ui_feed_key(event->code, event->down && typing, event->control, event->shift);
    if (event->kind == EVENT_CHARACTER && typing)
        ui_feed_character((unsigned)event->code);
    const bool edits = event->kind == EVENT_KEY && typing && !event->repeated &&
                       event->code < GLFW_KEY_LEFT_SHIFT &&
                       (event->code >= GLFW_KEY_ESCAPE || event->control);
    return event->kind == EVENT_BUTTON || edits;
}

static void take_input(Explorer *explorer)
{
    Screen *screen = &explorer->screen;
    const bool typing = explorer->entries.typing;
    Event events[FRAME_EVENTS];
    int count = 0;
    while (count < FRAME_EVENTS && screen_next(screen, &events[count]))
        if (feed_controls(&events[count++], typing))
            break;
    if (count > 0)
        explorer->echoes = ECHOES;
    composer_scale(&explorer->composer);
    ui_frame_begin(screen->width, screen->height, (float)fmax(explorer->elapsed, 1e-6));

    for (const Event *event = events; event < events + count; event++) {
        if (event->kind == EVENT_DROP)
            open_file(explorer, event->path);
        else if (event->kind == EVENT_KEY && !(typing && event->down))
            keys_handle(explorer, event);
        else if (event->kind != EVENT_KEY && event->kind != EVENT_CHARACTER)
            pointer_handle(explorer, event);
        free(event->path);
        session_advance(&explorer->session, explorer->now);
    }
    keys_hold(explorer);
    pointer_update(explorer);
}

static void set_title(Explorer *explorer)
{
    char title[sizeof explorer->title], *fractal = scene_get(&explorer->session.scene, "fractal");
    snprintf(title, sizeof title, "fatou: %s on %s", fractal,
             explorer->stage.split ? "cpu and gpu" : stage_name(explorer, explorer->stage.side));
    free(fractal);
    if (explorer->stage.differences >= 0)
        snprintf(title + strlen(title), sizeof title - strlen(title), ", differing pixels: %lld",
                 (long long)explorer->stage.differences);
    if (strcmp(title, explorer->title) != 0)
        glfwSetWindowTitle(explorer->screen.window, title);
    memcpy(explorer->title, title, sizeof title);
}

static void schedule(Explorer *explorer)
{
    const Session *session = &explorer->session;
    const Viewer *viewers = explorer->stage.viewers;
    const bool film = session->playing && session_steers_itself(session);
    if (glide_active(&session->glide) || film)
        explorer_due(explorer, explorer->now);
    if (session->playing)
        explorer_due(explorer, explorer->now + PLAYING_SECONDS);
    if (explorer->controls &&
        (viewers[SIDE_CPU].news.busy || viewers[SIDE_GPU].news.busy || explorer->task_count > 0))
        explorer_due(explorer, explorer->now + WORKING_SECONDS);
    /* ImGui fits a window to its contents a frame late, so the last frame is drawn twice. */
    if (explorer->echoes > 0)
        explorer->echoes--;
    else if (explorer->due > explorer->now + WORKING_SECONDS)
        explorer->echoes = 1;
}

static void draw_frame(Explorer *explorer)
{
    Session *session = &explorer->session;
    Screen *screen = &explorer->screen;
    const bool resized =
        screen->width != session->scene.width || screen->height != session->scene.height;
    const Gesture gesture = explorer->pointer.gesture;
    const bool was_moving = session->playing || glide_active(&session->glide) ||
                            (gesture != GESTURE_NONE && gesture != GESTURE_BOX);
    explorer->due = INFINITY;
    screen->exposed = false;
    if (resized) {
        session_resize(session, screen->width, screen->height);
        explorer->echoes = ECHOES;
    }
    session_advance(session, explorer->now);
    take_input(explorer);
    panel_show(explorer);
    overlays_show(explorer);
    session_advance(session, explorer->now);
    explorer->continuous = was_moving || session->playing || explorer->pointer.buttons != 0 ||
                           (resized && stage_viewer(explorer)->active);
    stage_ask(explorer);
    inset_ask(explorer);
    marks_show(explorer);
    set_title(explorer);

    stage_draw(explorer);
    inset_draw(explorer);
    compose_controls(&explorer->composer);
    glfwSwapBuffers(screen->window);
    schedule(explorer);
}

/* Takes in what other threads have finished. True if any of it, or any input, needs a frame. */
static bool collect(Explorer *explorer)
{
    const bool pictures = stage_collect(explorer), tasks = tasks_collect(explorer);
    const bool small = inset_collect(&explorer->inset, explorer->now);
    if (glfwWindowShouldClose(explorer->screen.window)) {
        glfwSetWindowShouldClose(explorer->screen.window, GLFW_FALSE);
        ask_to_quit(explorer);
    }
    return pictures || tasks || small || explorer->ended || explorer->screen.exposed ||
           explorer->screen.event_count > 0 || explorer->echoes > 0;
}

bool explorer_step(Explorer *explorer)
{
    /* A swap waits for the monitor only on some displays, and on none while the window is hidden.
     */
    const double last = explorer->now, earliest = last + 0.9 * explorer->screen.refresh;
    screen_wait(0);
    while (clock_seconds() < earliest)
        screen_wait(earliest - clock_seconds());
    for (explorer->now = clock_seconds(); !collect(explorer) && explorer->now < explorer->due;
         explorer->now = clock_seconds())
        screen_wait(explorer->due - explorer->now);
    survive_reset(explorer);
    if (explorer->ended)
        return false;
    explorer->elapsed = explorer->now - last;
    draw_frame(explorer);
    const double seconds = fmin(clock_seconds() - explorer->now, 0.1);
    if (explorer->screen.software)
        explorer->frame_seconds += (seconds - explorer->frame_seconds) / 8;
    survive_reset(explorer);
    return !explorer->ended;
}

bool explorer_run(const Scene *scene, const ExplorerOptions *options, Error *error)
{
    Explorer *explorer = explorer_open(scene, options, error);
    if (!explorer)
        return false;
    while (explorer_step(explorer))
        continue;
    *error = explorer->failure;
    explorer_close(explorer);
    return error->kind == ERROR_NONE;
}

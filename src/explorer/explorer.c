#include "explorer/explorer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "explorer/actions.h"
#include "explorer/controls/inset.h"
#include "explorer/controls/keys.h"
#include "explorer/controls/pointer.h"
#include "explorer/controls/show.h"
#include "explorer/documents.h"
#include "explorer/model/framing.h"
#include "explorer/notice.h"
#include "explorer/reset.h"
#include "explorer/stage.h"

enum { FRAME_EVENTS = 256 };

/* While an animation waits for its next picture, or long work for its end. */
static const double PLAYING_SECONDS = 0.1, WORKING_SECONDS = 0.2;

static const char *read_clipboard(void *window)
{
    return glfwGetClipboardString(window);
}

static void write_clipboard(void *window, const char *text)
{
    glfwSetClipboardString(window, text);
}

static bool open_screen(Explorer *explorer, const Scene *scene, Error *error)
{
    const Settings *kept = &explorer->settings;
    if (explorer->options.exact_size)
        return screen_open(&explorer->screen, scene->width, scene->height, true, error);
    return kept->width >= 1 && kept->height >= 1
               ? screen_open(&explorer->screen, (int)kept->width, (int)kept->height, true, error)
               : screen_open(&explorer->screen, 1280, 720, false, error);
}

static float text_scale(const Explorer *explorer)
{
    return explorer->screen.scale * (float)explorer->settings.text_size;
}

static double hidden_width(const Explorer *explorer)
{
    return explorer->controls ? (PANEL_EMS + 0.8) * ui_em_at(text_scale(explorer)) : 0;
}

/* Fits a view that was not given to the window, and puts the last run's scenes before it. */
static void begin_session(Explorer *explorer, const Scene *scene)
{
    Session *session = &explorer->session;
    Scene plain;
    scene_init(&plain);
    view_resize(&plain, scene->width, scene->height);
    const bool is_plain = scene_equal(&plain, scene);
    scene_copy(&plain, scene);
    scene_home(&plain);
    const bool at_home = scene_equal(&plain, scene) && !scene_given(scene, "center") &&
                         !scene_given(scene, "radius") && !session_steers_itself(session);
    scene_free(&plain);
    session->hidden = hidden_width(explorer);
    session_resize(session, explorer->screen.width, explorer->screen.height);
    if (at_home)
        view_home(&session->scene, session->hidden);
    History *earlier = allocate(1, sizeof *earlier);
    if (explorer->options.remembers)
        journal_read(earlier);
    session_inherit(session, earlier);
    explorer->inherited = session->history.present;
    history_free(earlier);
    free(earlier);
    journal_init(&explorer->journal, is_plain ? &session->scene : NULL, &explorer->settings);
}

Explorer *explorer_open(const Scene *scene, const ExplorerOptions *options, Error *error)
{
    Explorer *explorer = allocate(1, sizeof *explorer);
    explorer->options = *options;
    explorer->settings = USUAL_SETTINGS;
    if (options->remembers)
        journal_read_settings(&explorer->settings);
    if (!session_init(&explorer->session, scene, clock_seconds(), error)) {
        free(explorer);
        return NULL;
    }
    Screen *screen = &explorer->screen;
    if (!open_screen(explorer, scene, error)) {
        session_free(&explorer->session);
        free(explorer);
        return NULL;
    }
    explorer->controls = true;
    explorer->opened_size[0] = screen->width;
    explorer->opened_size[1] = screen->height;
    begin_session(explorer, scene);
    explorer->now = explorer->session.now = clock_seconds();
    scene_init(&explorer->inset.scene);
    scene_init(&explorer->removal.scene);
    scene_init(&explorer->stage.beyond);
    scene_init(&explorer->stage.probe);
    entries_init(&explorer->entries);
    explorer->bookmarks.folder = "bookmarks";
    palettes_read(&explorer->palettes);
    ui_open((UiClipboard){read_clipboard, write_clipboard, NULL});
    if (!composer_init(&explorer->composer, screen, error) || !stage_open(explorer, error)) {
        explorer_close(explorer);
        return NULL;
    }
    screen_set_fullscreen(screen, options->fullscreen);
    return explorer;
}

/* An animation's moment is kept when it pauses, and nothing before there has been a picture. */
static void remember(Explorer *explorer, bool closing)
{
    const Session *session = &explorer->session;
    const Screen *screen = &explorer->screen;
    if (!screen_is_fullscreen(screen) &&
        (screen->width != explorer->opened_size[0] || screen->height != explorer->opened_size[1])) {
        explorer->settings.width = explorer->opened_size[0] = screen->width;
        explorer->settings.height = explorer->opened_size[1] = screen->height;
    }
    Scene scene = session->scene; /* borrows, and is only read */
    scene.time = session->playing ? 0 : scene.time;
    Journal *journal = &explorer->journal;
    const bool keeps = explorer->options.remembers && explorer->picture_at > 0;
    Error error;
    if (keeps && closing)
        journal_flush(journal, &scene, &session->history, &explorer->settings);
    else if (keeps)
        explorer_due(explorer, journal_keep(journal, &scene, &session->history, &explorer->settings,
                                            explorer->now));
    if (journal_complains(journal, &error))
        report(explorer, false, &error);
}

void explorer_close(Explorer *explorer)
{
    remember(explorer, true);
    journal_free(&explorer->journal);
    glfwHideWindow(explorer->screen.window);
    autopilot_stop(&explorer->autopilot, &explorer->session);
    thumbnails_forget(&explorer->thumbnails, true);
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
    shelf_free(&explorer->bookmarks);
    palettes_free(&explorer->palettes);
    listing_free(&explorer->files.listing);
    scene_free(&explorer->stage.beyond);
    scene_free(&explorer->stage.probe);
    scene_free(&explorer->removal.scene);
    free(explorer->removal.path);
    free(explorer->files.folder);
    free(explorer->files.name);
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

static bool is_press(const Event *event, int key)
{
    return event->kind == EVENT_KEY && event->down && event->code == key;
}

/* Those that follow an event which may move the keyboard must wait until it has. */
static int gather_events(Explorer *explorer, Event *events, bool typing)
{
    int count = 0;
    if (explorer->deaf > 0) {
        explorer->deaf--;
        explorer->echoes = ECHOES;
        ui_feed_key(GLFW_KEY_TAB, false, false, explorer->screen.shift);
        ui_feed_key(GLFW_KEY_ENTER, false, false, false);
        return 0;
    }
    while (count < FRAME_EVENTS && screen_next(&explorer->screen, &events[count])) {
        const Event *event = &events[count++];
        if (typing && is_press(event, GLFW_KEY_TAB))
            explorer->deaf = FOCUS_FRAMES;
        const bool may_open =
            event->control && (is_press(event, GLFW_KEY_O) || is_press(event, GLFW_KEY_S));
        if (feed_controls(event, typing) || may_open)
            break;
    }
    return count;
}

static void take_input(Explorer *explorer)
{
    const Screen *screen = &explorer->screen;
    const bool typing = ui_is_typing();
    Event events[FRAME_EVENTS];
    const int count = gather_events(explorer, events, typing);
    if (count > 0)
        explorer->echoes = ECHOES;
    composer_scale(&explorer->composer, text_scale(explorer));
    ui_frame_begin(screen->width, screen->height, (float)fmax(explorer->elapsed, 1e-6));

    for (const Event *event = events; event < events + count; event++) {
        const bool closes = explorer->dialog != DIALOG_NONE && is_press(event, GLFW_KEY_ESCAPE);
        explorer->session.hidden = hidden_width(explorer);
        Error error;
        if (event->kind == EVENT_DROP)
            report(explorer, open_path(explorer, event->path, &error), &error);
        else if (event->kind == EVENT_KEY && (!(typing && event->down) || closes))
            keys_handle(explorer, event);
        else if (event->kind != EVENT_KEY && event->kind != EVENT_CHARACTER)
            pointer_handle(explorer, event);
        free(event->path);
        session_advance(&explorer->session, explorer->now);
    }
    keys_hold(explorer);
    pointer_update(explorer);
    Error error;
    if (explorer->autopilot.on) {
        report(explorer,
               autopilot_steer(&explorer->autopilot, &explorer->session, flight_speed(explorer),
                               &error),
               &error);
        explorer_due(explorer, explorer->now);
    }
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

/* The option `size` is the window's. */
static void take_size(Explorer *explorer)
{
    int *size = explorer->entries.size;
    if (size[0] > 0)
        screen_resize(&explorer->screen, size[0], size[1]);
    size[0] = 0;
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
    const Dialog dialog = explorer->dialog;
    help_show(explorer);
    gallery_show(explorer);
    files_show(explorer);
    explorer->shown_dialog = dialog;
    take_size(explorer);
    session_advance(session, explorer->now);
    explorer->continuous = was_moving || session->playing || glide_active(&session->glide) ||
                           explorer->pointer.buttons != 0 ||
                           (resized && stage_viewer(explorer)->active);
    stage_ask(explorer);
    inset_ask(explorer);
    marks_show(explorer);
    set_title(explorer);

    stage_draw(explorer);
    inset_draw(explorer);
    compose_controls(&explorer->composer);
    glfwSwapBuffers(screen->window);
    remember(explorer, false);
    schedule(explorer);
}

/* Takes in what other threads have finished. True if any of it, or any input, needs a frame. */
static bool collect(Explorer *explorer)
{
    const bool pictures = stage_collect(explorer), tasks = tasks_collect(explorer);
    const bool small = inset_collect(&explorer->inset, explorer->now);
    if (glfwWindowShouldClose(explorer->screen.window)) {
        glfwSetWindowShouldClose(explorer->screen.window, GLFW_FALSE);
        act(explorer, "quit");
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

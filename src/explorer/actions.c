#include "explorer/actions.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/documents.h"
#include "explorer/model/story.h"
#include "explorer/notice.h"
#include "explorer/stage.h"
#include "scene/palette.h"

bool set_option(Explorer *explorer, const char *name, const char *value)
{
    Error error;
    session_record(&explorer->session);
    return report(explorer, session_set(&explorer->session, name, value, &error), &error);
}

static Point cursor_or_middle(const Explorer *explorer)
{
    const Scene *still = &explorer->session.still;
    return explorer->pointer.free || explorer->pointer.gesture == GESTURE_FLIGHT
               ? explorer->pointer.at
               : view_middle(still);
}

void fly(Explorer *explorer, double thrust)
{
    autopilot_stop(&explorer->autopilot, &explorer->session);
    session_fly(&explorer->session, thrust * flight_speed(explorer), cursor_or_middle(explorer));
}

void steer(Explorer *explorer, const Steering *steering, double presses)
{
    Session *session = &explorer->session;
    if (steering->thrust != 0) {
        fly(explorer, steering->thrust);
        return;
    }
    autopilot_stop(&explorer->autopilot, session);
    session_steer(session);
    const Scene *scene = &session->scene;
    const double reach = presses * scene->height;
    glide_pan(&session->glide, steering->right * reach, steering->down * reach);
    if (steering->decades != 0)
        glide_zoom(&session->glide, scene, steering->decades * presses, view_middle(scene));
    if (steering->degrees != 0)
        glide_turn(&session->glide, scene, steering->degrees * presses);
}

static void toggle_autopilot(Explorer *explorer)
{
    if (explorer->autopilot.on)
        autopilot_stop(&explorer->autopilot, &explorer->session);
    else
        autopilot_start(&explorer->autopilot, &explorer->session,
                        (uint32_t)fmod(1e3 * explorer->now, 1e9));
}

static void quit(Explorer *explorer)
{
    bool exporting = false;
    for (int i = 0; i < explorer->task_count; i++)
        exporting = exporting || (explorer->tasks[i]->path && !explorer->tasks[i]->brief);
    explorer->ended = !exporting || explorer->may_quit;
    explorer->may_quit = true;
    if (!explorer->ended)
        notify(explorer, NOTICE_NEWS, "A file is still being rendered. Quit again to abandon it.");
}

static void toggle_cycle(Explorer *explorer)
{
    Session *session = &explorer->session;
    const bool starts = session->scene.cycle == 0;
    if (set_option(explorer, "cycle", starts ? "2" : "0") && starts)
        session_play(session, true);
}

static void circle_parameter(Explorer *explorer)
{
    const Complex at = path_anchor(&explorer->session.still);
    Buffer path = {0};
    buffer_printf(&path, "circle %.6g%+.6gi %.2g", at.re, at.im, fmax(complex_abs(at), 1) / 10);
    Error error;
    report(explorer, session_follow(&explorer->session, path.text, &error), &error);
    buffer_free(&path);
}

static void toggle_play(Explorer *explorer)
{
    Session *session = &explorer->session;
    Error error;
    autopilot_stop(&explorer->autopilot, session);
    if (session->motion)
        session_play(session, !session->playing);
    else if (session->story.count > 1 &&
             session->story.keys[0].scene.fractal == session->scene.fractal)
        session_play(session, report(explorer, story_show(session, 0, &error), &error));
    else if (session->scene.fractal > FRACTAL_NEWTON)
        toggle_cycle(explorer);
    else if (path_moves_omega(&session->scene))
        report(explorer, session_follow(session, "circle 1 0.4", &error), &error);
    else if (path_target(&session->scene).parameter)
        circle_parameter(explorer);
    else
        report(explorer, session_tour(session, &error), &error);
}

static void zoom_here(Explorer *explorer)
{
    Error error;
    autopilot_stop(&explorer->autopilot, &explorer->session);
    report(explorer, story_zoom_here(&explorer->session, &error), &error);
}

static void add_keyframe(Explorer *explorer)
{
    Error error;
    if (report(explorer, story_add(&explorer->session, &error), &error))
        notify(explorer, NOTICE_ASIDE, "Keyframe %d. Go on to the next view%s.",
               explorer->session.story.count,
               explorer->session.story.count > 1 ? ", or press Space to play" : "");
}

static void travel(Explorer *explorer, int direction)
{
    autopilot_stop(&explorer->autopilot, &explorer->session);
    if (direction < 0 && restore_last_removed(explorer))
        return;
    if (!session_travel(&explorer->session, direction))
        notify(explorer, NOTICE_ASIDE, "Nothing to %s", direction < 0 ? "undo" : "redo");
}

static void go_home(Explorer *explorer)
{
    autopilot_stop(&explorer->autopilot, &explorer->session);
    session_home(&explorer->session);
}

static void choose(Explorer *explorer, int fractal)
{
    Error error;
    report(explorer, session_choose(&explorer->session, (Fractal)fractal, &error), &error);
}

static void jump(Explorer *explorer)
{
    Error error;
    report(explorer, session_jump(&explorer->session, cursor_or_middle(explorer), &error), &error);
}

static int wrap(int index, int direction, int count)
{
    return direction > 0 ? (index + 1) % count : index > 0 ? index - 1 : count - 1;
}

/* The built-in palettes, and then the user's own. */
static void next_palette(Explorer *explorer, int direction)
{
    const Palettes *palettes = &explorer->palettes;
    const int index =
        wrap(palettes_find(palettes, &explorer->session.scene), direction, palettes->count);
    if (set_option(explorer, "palette", palettes->entries[index].text))
        notify(explorer, NOTICE_ASIDE, "palette: %s", palettes->entries[index].name);
}

/* The next that suits the scene. */
static void next_method(Explorer *explorer, int direction)
{
    const char *const *words = option_named("method")->choices;
    int count = 0, index = (int)explorer->session.scene.method;
    while (words[count])
        count++;
    session_record(&explorer->session);
    Error error;
    for (int tries = 0; tries < count; tries++) {
        index = wrap(index, direction, count);
        if (session_set(&explorer->session, "method", words[index], &error)) {
            notify(explorer, NOTICE_ASIDE, "method: %s", words[index]);
            return;
        }
    }
}

static void toggle_orbit(Explorer *explorer)
{
    explorer->orbit = !explorer->orbit;
}

static void toggle_inset(Explorer *explorer)
{
    explorer->settings.inset = explorer->settings.inset == 0;
}

static void switch_backend(Explorer *explorer)
{
    const Side other = !explorer->stage.side;
    stage_choose(explorer, other);
    if (explorer->stage.side == other)
        notify(explorer, NOTICE_ASIDE, "Drawing on the %s", stage_name(explorer, other));
}

static void toggle_split(Explorer *explorer)
{
    stage_split(explorer, !explorer->stage.split);
}

static void toggle_highlight(Explorer *explorer)
{
    explorer->stage.highlight = !explorer->stage.highlight || !explorer->stage.split;
    stage_split(explorer, true);
}

static void export_shown(Explorer *explorer)
{
    const Session *session = &explorer->session;
    if (session->playing || session_steers_itself(session))
        export_film(explorer);
    else
        export_picture(explorer);
}

static void toggle_controls(Explorer *explorer)
{
    explorer->controls = !explorer->controls;
    explorer->dialog = DIALOG_NONE;
    explorer->notice.until = 0;
}

static void toggle_dialog(Explorer *explorer, int dialog)
{
    explorer->dialog = explorer->dialog == (Dialog)dialog ? DIALOG_NONE : (Dialog)dialog;
}

static void toggle_editor(Explorer *explorer)
{
    explorer->editor.open = !explorer->editor.open || !explorer->controls;
    explorer->controls = true;
}

static void toggle_fullscreen(Explorer *explorer)
{
    screen_set_fullscreen(&explorer->screen, !screen_is_fullscreen(&explorer->screen));
}

static void size_text(Explorer *explorer, int direction)
{
    double *size = &explorer->settings.text_size;
    *size = direction == 0 ? 1 : fmin(fmax(*size + direction * 0.25, 0.75), 4);
    notify(explorer, NOTICE_ASIDE, "Text size %.0f%%", 100 * *size);
}

/* Whatever is going on; true if there was anything. */
static bool stop_all(Explorer *explorer)
{
    Pointer *pointer = &explorer->pointer;
    const bool error_shown =
        explorer->notice.kind == NOTICE_ERROR && explorer->notice.until > explorer->now;
    bool stopped = entries_forgive(&explorer->entries) || error_shown || pointer->drawing ||
                   pointer->gesture != GESTURE_NONE || explorer->autopilot.on ||
                   explorer->framed.shown;
    pointer->drawing = explorer->framed.shown = false;
    pointer->gesture = GESTURE_NONE;
    explorer->notice.until = 0;
    autopilot_stop(&explorer->autopilot, &explorer->session);
    explorer->session.glide.thrust = 0;
    for (int i = 0; i < explorer->task_count; i++)
        if (explorer->tasks[i]->kind == TASK_LOCATE)
            explorer->tasks[i]->control.cancelled = stopped = true;
    return stopped;
}

/* One thing at a time, from the front. */
static void escape(Explorer *explorer)
{
    if (ui_close_menus())
        return;
    if (explorer->dialog != DIALOG_NONE)
        explorer->dialog = DIALOG_NONE;
    else if (stop_all(explorer))
        return;
    else if (explorer->editor.open)
        explorer->editor.open = false;
    else
        screen_set_fullscreen(&explorer->screen, false);
}

static bool shows_orbit(const Explorer *explorer)
{
    return explorer->orbit;
}

static bool flies_itself(const Explorer *explorer)
{
    return explorer->autopilot.on;
}

static bool edits_palette(const Explorer *explorer)
{
    return explorer->editor.open;
}

/* clang-format off */
static const Action ACTIONS[] = {
    {.meaning = "Move"},
    {.keys = "Wheel", .meaning = "zoom about the cursor; with Ctrl, tenfold"},
    {.keys = "Hold a button", .meaning = "fly in; with the right one, out"},
    {"fly-in", NULL, "Z  X", "the same", GLFW_KEY_Z, .steering = {.thrust = 1}},
    {"fly-out", .key = GLFW_KEY_X, .steering = {.thrust = -1}},
    {"autopilot", "Autopilot", "A", "let the autopilot dive", GLFW_KEY_A, .run = toggle_autopilot,
     .is_on = flies_itself},
    {"left", NULL, "Drag, arrows", "pan", GLFW_KEY_LEFT, .steering = {.right = 0.125}},
    {"right", .key = GLFW_KEY_RIGHT, .steering = {.right = -0.125}},
    {"up", .key = GLFW_KEY_UP, .steering = {.down = 0.125}},
    {"down", .key = GLFW_KEY_DOWN, .steering = {.down = -0.125}},
    {.keys = "Right drag", .meaning = "zoom to a box"},
    {"in", NULL, "+  -", "zoom", GLFW_KEY_EQUAL, .steering = {.decades = 0.125}},
    {"out", .key = GLFW_KEY_MINUS, .steering = {.decades = -0.125}},
    {"far-in", NULL, "PgUp  PgDn", "zoom tenfold", GLFW_KEY_PAGE_UP, .steering = {.decades = 1}},
    {"far-out", .key = GLFW_KEY_PAGE_DOWN, .steering = {.decades = -1}},
    {"turn", NULL, "R  Shift+R", "rotate", GLFW_KEY_R, .steering = {.degrees = 7.5}},
    {"turn-back", .key = GLFW_KEY_R | WITH_SHIFT, .steering = {.degrees = -7.5}},
    {"home", "Home", "Home", "the whole fractal", GLFW_KEY_HOME, .run = go_home},
    {"locate", "Locate", "L", "the nearest miniature set", GLFW_KEY_L, .run = locate_nearest},
    {"undo", "Undo", "Ctrl+Z", "undo", GLFW_KEY_Z | WITH_CONTROL, -1, .run_with = travel},
    {"redo", "Redo", "Ctrl+Y", "redo", GLFW_KEY_Y | WITH_CONTROL, 1, .run_with = travel},
    {"redo", .key = GLFW_KEY_Z | WITH_CONTROL | WITH_SHIFT, 1, .run_with = travel},

    {.meaning = "Explore"},
    {"gallery", "Gallery", "G", "presets and bookmarks", GLFW_KEY_G, DIALOG_GALLERY,
     .run_with = toggle_dialog},
    {"mandelbrot", NULL, "1  2  3", "Mandelbrot, Julia, Newton", GLFW_KEY_1, FRACTAL_MANDELBROT,
     .run_with = choose},
    {"julia", .key = GLFW_KEY_2, FRACTAL_JULIA, .run_with = choose},
    {"newton", .key = GLFW_KEY_3, FRACTAL_NEWTON, .run_with = choose},
    {"sierpinski", NULL, "4  5", "Sierpinski, random walk", GLFW_KEY_4, FRACTAL_SIERPINSKI,
     .run_with = choose},
    {"walk", .key = GLFW_KEY_5, FRACTAL_WALK, .run_with = choose},
    {"jump", NULL, "J", "the Julia set under the cursor, and back", GLFW_KEY_J, .run = jump},
    {"orbit", "Orbit", "O", "the orbit of the point under the cursor", GLFW_KEY_O,
     .run = toggle_orbit, .is_on = shows_orbit},
    {"method", NULL, "M", "the next method", GLFW_KEY_M, 1, .run_with = next_method},
    {"method-back", .key = GLFW_KEY_M | WITH_SHIFT, -1, .run_with = next_method},

    {.meaning = "Animate"},
    {"play", NULL, "Space", "play or pause", GLFW_KEY_SPACE, .run = toggle_play},
    {.keys = "Shift+drag", .meaning = "draw a path for c"},
    {"circle", .run = circle_parameter},
    {"zoom-here", "Zoom to here", "H", "play a zoom to this view", GLFW_KEY_H, .run = zoom_here},
    {"keyframe", "Add a keyframe", "K", "make this view a keyframe", GLFW_KEY_K,
     .run = add_keyframe},

    {.meaning = "Look"},
    {"palette", NULL, "P", "the next palette", GLFW_KEY_P, 1, .run_with = next_palette},
    {"palette-back", .key = GLFW_KEY_P | WITH_SHIFT, -1, .run_with = next_palette},
    {"edit-palette", "Edit the palette", "Ctrl+P", "edit the palette", GLFW_KEY_P | WITH_CONTROL,
     .run = toggle_editor, .is_on = edits_palette},
    {"cycle", NULL, "C", "cycle the colors", GLFW_KEY_C, .run = toggle_cycle},
    {"inset", NULL, "I", "show or hide the inset", GLFW_KEY_I, .run = toggle_inset},
    {"controls", NULL, "Tab", "show or hide all controls", GLFW_KEY_TAB, .run = toggle_controls},
    {"larger-text", NULL, "Ctrl +  -  0", "the size of text", GLFW_KEY_EQUAL | WITH_CONTROL, 1,
     .run_with = size_text},
    {"smaller-text", .key = GLFW_KEY_MINUS | WITH_CONTROL, -1, .run_with = size_text},
    {"usual-text", .key = GLFW_KEY_0 | WITH_CONTROL, 0, .run_with = size_text},
    {"fullscreen", NULL, "F11", "fullscreen", GLFW_KEY_F11, .run = toggle_fullscreen},
    {"escape", NULL, "Esc", "close, cancel, or leave fullscreen", GLFW_KEY_ESCAPE, .run = escape},
    {"help", "Keys: F1", "F1", "this list", GLFW_KEY_F1, DIALOG_HELP, .run_with = toggle_dialog},

    {.meaning = "Compare"},
    {"backend", NULL, "B", "the other back end", GLFW_KEY_B, .run = switch_backend},
    {"split", NULL, "V", "cpu beside gpu", GLFW_KEY_V, .run = toggle_split},
    {"differences", NULL, "D", "light up pixels that differ", GLFW_KEY_D, .run = toggle_highlight},

    {.meaning = "Keep"},
    {"open", "Open", "Ctrl+O", "open a file", GLFW_KEY_O | WITH_CONTROL, DIALOG_OPEN,
     .run_with = toggle_dialog},
    {"save", "Save", "S  Ctrl+S", "save a PNG, with its scene", GLFW_KEY_S, .run = save_picture},
    {"save", .key = GLFW_KEY_S | WITH_CONTROL, .run = save_picture},
    {"save-as", "Save as", "Ctrl+Shift+S", "save under a name",
     GLFW_KEY_S | WITH_CONTROL | WITH_SHIFT, DIALOG_SAVE, .run_with = toggle_dialog},
    {"export", NULL, "E", "export a picture, or what is playing", GLFW_KEY_E, .run = export_shown},
    {"export-picture", "Export picture", .run = export_picture},
    {"export-film", "Export film", .run = export_film},
    {"copy", "Copy", "Ctrl+C", "copy the scene as text", GLFW_KEY_C | WITH_CONTROL,
     .run = copy_scene},
    {"paste", "Paste", "Ctrl+V", "paste a scene", GLFW_KEY_V | WITH_CONTROL, .run = paste_scene},
    {"bookmark", "Add a bookmark", "Ctrl+D", "add a bookmark", GLFW_KEY_D | WITH_CONTROL,
     .run = add_bookmark},
    {"quit", NULL, "Q  Ctrl+Q", "quit", GLFW_KEY_Q, .run = quit},
    {"quit", .key = GLFW_KEY_Q | WITH_CONTROL, .run = quit},
};
/* clang-format on */

const Action *action_at(int index)
{
    return index < COUNT_OF(ACTIONS) ? &ACTIONS[index] : NULL;
}

const Action *action_named(const char *name)
{
    int index = 0;
    while (index < COUNT_OF(ACTIONS) &&
           !(ACTIONS[index].name && strcmp(ACTIONS[index].name, name) == 0))
        index++;
    assert(index < COUNT_OF(ACTIONS));
    return &ACTIONS[index];
}

const Action *action_for_key(int key, bool control, bool shift)
{
    const int plain = key | (control ? WITH_CONTROL : 0);
    const Action *found = NULL;
    for (int i = 0; key > 0 && i < COUNT_OF(ACTIONS); i++)
        if ((shift && ACTIONS[i].key == (plain | WITH_SHIFT)) ||
            (!found && ACTIONS[i].key == plain))
            found = &ACTIONS[i];
    return found;
}

bool action_steers(const Action *action)
{
    return !action->run && !action->run_with;
}

void action_run(Explorer *explorer, const Action *action)
{
    if (action->run)
        action->run(explorer);
    else if (action->run_with)
        action->run_with(explorer, action->argument);
    else
        steer(explorer, &action->steering, 1);
}

void act(Explorer *explorer, const char *name)
{
    action_run(explorer, action_named(name));
}

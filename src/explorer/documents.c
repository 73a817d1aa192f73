#include "explorer/documents.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/notice.h"
#include "explorer/stage.h"
#include "io/load.h"
#include "io/output.h"
#include "number/number.h"
#include "scene/presets.h"

static bool has_room(const Explorer *explorer, Error *error)
{
    return explorer->task_count < MAX_TASKS ||
           fail_run(error, "%d files are being written already; wait for one", MAX_TASKS);
}

static char *choose_path(const Scene *scene, const char *name, TaskKind kind, Error *error)
{
    static const char *const pictures[] = {".png", ".ppm", ".exr", ".fatou", ".kfr", NULL};
    static const char *const films[] = {".mp4", ".webm", ".gif", NULL};
    char *fractal = scene_get(scene, "fractal");
    Buffer stem = {0};
    buffer_printf(&stem, "fatou-%s", fractal);
    char *path = claim_typed(name, stem.text, kind == TASK_FILM ? films : pictures, error);
    buffer_free(&stem);
    free(fractal);
    return path;
}

static bool prepare_output(Explorer *explorer, Task *task, const char *name, Error *error)
{
    task->plan = explorer->options.plan;
    task->device.options = stage_viewer(explorer)->device.options;
    if (task->kind != TASK_SAVE && task->device.options.kind == BACKEND_GPU &&
        !(task->device.context = screen_share(&explorer->screen, error)))
        return false;
    task->path = choose_path(&task->scene, name, task->kind, error);
    return task->path;
}

/* Takes over the description, even where it was not `ready`. */
static void start_task(Explorer *explorer, Task *task, bool ready, const Error *error)
{
    if (report(explorer, ready, error)) {
        explorer->tasks[explorer->task_count++] = task_start(task);
        explorer->may_quit = false;
        return;
    }
    if (task->device.context)
        glfwDestroyWindow(task->device.context);
    scene_free(&task->scene);
    image_free(&task->image);
}

bool save_as(Explorer *explorer, const char *name, Error *error)
{
    layers_upload(&stage_viewer(explorer)->layers);
    const Picture *exact = viewer_exact(stage_viewer(explorer));
    const bool shown = exact && scene_equal(&exact->request.still, &explorer->session.still) &&
                       !path_has_extension(name, ".exr");
    const bool at_hand = shown || is_scene_path(name);
    Task task = {.kind = at_hand ? TASK_SAVE : TASK_PICTURE, .brief = at_hand};
    scene_clone(&task.scene, &explorer->session.scene);
    if (shown && !is_scene_path(name))
        task.scene.samples = exact->samples;
    const bool ready = has_room(explorer, error) &&
                       (!shown || picture_download(exact, &task.image, error)) &&
                       prepare_output(explorer, &task, name, error);
    start_task(explorer, &task, ready, error);
    return ready;
}

void save_picture(Explorer *explorer)
{
    Error reported;
    save_as(explorer, entry_text(&explorer->entries, ENTRY_FILE), &reported);
}

Rect export_frame(const Explorer *explorer, int width, int height)
{
    const Screen *screen = &explorer->screen;
    const double scale = fmin((double)screen->width / width, (double)screen->height / height);
    const int left = (int)round((screen->width - scale * width) / 2);
    const int top = (int)round((screen->height - scale * height) / 2);
    return (Rect){left, top, screen->width - left, screen->height - top};
}

/* True if the user has yet to see what an export of this size holds. */
static bool shows_frame_first(Explorer *explorer, int width, int height)
{
    Framed *framed = &explorer->framed;
    const Rect frame = export_frame(explorer, width, height);
    const bool seen = framed->shown && framed->width == width && framed->height == height;
    *framed = (Framed){!seen && frame.left + frame.top > 2, width, height};
    return framed->shown;
}

/* What is wider than the window is cut from its middle, so that the frame shows all of it. */
static void fit_export(const Explorer *explorer, Scene *scene, int width, int height)
{
    const Rect frame = export_frame(explorer, width, height);
    const double decades = log10((double)(frame.bottom - frame.top) / explorer->screen.height);
    if (frame.top > 2 && !scene->keyframes) {
        radius_scale(&scene->radius, &scene->radius, decades);
        if (decimal_sign(&scene->zoom_to) != 0)
            radius_scale(&scene->zoom_to, &scene->zoom_to, decades);
    }
    view_resize(scene, width, height);
}

static void export_as(Explorer *explorer, TaskKind kind)
{
    const Entries *entries = &explorer->entries;
    int size[2];
    Error error;
    if (!report(explorer, size_from_text(entry_text(entries, ENTRY_SIZE), size, &error), &error) ||
        shows_frame_first(explorer, size[0], size[1]))
        return;
    Task task = {.kind = kind};
    scene_clone(&task.scene, &explorer->session.scene);
    const bool ready =
        has_room(explorer, &error) &&
        scene_set(&task.scene, "samples", entry_text(entries, ENTRY_SAMPLES), &error) &&
        (kind != TASK_FILM ||
         parse_real(entry_text(entries, ENTRY_FPS), 1, 240, &task.fps, &error)) &&
        prepare_output(explorer, &task, entry_text(entries, ENTRY_FILE), &error);
    fit_export(explorer, &task.scene, size[0], size[1]);
    if (kind == TASK_FILM)
        task.scene.time = 0;
    start_task(explorer, &task, ready, &error);
}

void export_picture(Explorer *explorer)
{
    export_as(explorer, TASK_PICTURE);
}

void export_film(Explorer *explorer)
{
    export_as(explorer, TASK_FILM);
}

void copy_scene(Explorer *explorer)
{
    char *text = scene_to_text(&explorer->session.scene);
    glfwSetClipboardString(explorer->screen.window, text);
    free(text);
    notify(explorer, NOTICE_ASIDE, "Copied the scene");
}

void paste_scene(Explorer *explorer)
{
    const char *text = glfwGetClipboardString(explorer->screen.window);
    Scene scene;
    scene_init(&scene);
    Error error;
    const bool ok = (text && *text ? load_scene_text(&scene, text, "clipboard", &error)
                                   : fail_input(&error, "the clipboard holds no text")) &&
                    session_open(&explorer->session, &scene, &error);
    scene_free(&scene);
    if (report(explorer, ok, &error))
        notify(explorer, NOTICE_ASIDE, "Pasted the scene");
}

bool open_path(Explorer *explorer, const char *path, Error *error)
{
    Buffer warnings = {0};
    const char *slash = strrchr(path, '/');
    const bool ok = session_load(&explorer->session, path, &warnings, error);
    if (ok)
        notify(explorer, NOTICE_NEWS, "Opened %s%s%s", slash ? slash + 1 : path,
               warnings.length ? "\n" : "", buffer_text(&warnings));
    buffer_free(&warnings);
    return ok;
}

void open_preset(Explorer *explorer, int index)
{
    Scene scene;
    scene_init(&scene);
    preset_load(preset_at(index), &scene);
    Error error;
    if (report(explorer, session_open(&explorer->session, &scene, &error), &error))
        notify(explorer, NOTICE_ASIDE, "%s", preset_at(index)->summary);
    explorer->dialog = DIALOG_NONE;
    scene_free(&scene);
}

void add_bookmark(Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    const char *typed = entry_text(&explorer->entries, ENTRY_BOOKMARK);
    char *name = *typed ? duplicate(typed) : scene_get(scene, "fractal");
    Error error;
    if (report(explorer, shelf_add(&explorer->bookmarks, name, scene, &error), &error)) {
        notify(explorer, NOTICE_NEWS, "Added a bookmark");
        entry_set(&explorer->entries, ENTRY_BOOKMARK, "");
    }
    free(name);
}

void open_bookmark(Explorer *explorer, const char *name)
{
    Scene scene;
    scene_init(&scene);
    Error error;
    report(explorer,
           shelf_load(&explorer->bookmarks, name, &scene, &error) &&
               session_open(&explorer->session, &scene, &error),
           &error);
    explorer->dialog = DIALOG_NONE;
    scene_free(&scene);
}

void remove_bookmark(Explorer *explorer, int index)
{
    Error error;
    if (!report(explorer, shelf_remove(&explorer->bookmarks, index, &error), &error))
        return;
    free(explorer->removal.path);
    explorer->removal.path = duplicate(explorer->bookmarks.items[index].removed_to);
    scene_copy(&explorer->removal.scene, &explorer->session.scene);
}

void restore_bookmark(Explorer *explorer, int index)
{
    Error error;
    if (report(explorer, shelf_restore(&explorer->bookmarks, index, &error), &error))
        notify(explorer, NOTICE_NEWS, "Restored %s", explorer->bookmarks.items[index].name);
}

bool restore_last_removed(Explorer *explorer)
{
    Removal *removal = &explorer->removal;
    removal->scene.time = explorer->session.scene.time;
    if (!removal->path || !scene_equal(&removal->scene, &explorer->session.scene))
        return false;
    for (int i = 0; i < explorer->bookmarks.count; i++) {
        const char *path = explorer->bookmarks.items[i].removed_to;
        if (path && strcmp(path, removal->path) == 0) {
            restore_bookmark(explorer, i);
            return true;
        }
    }
    return false;
}

void locate_nearest(Explorer *explorer)
{
    for (int i = 0; i < explorer->task_count; i++)
        if (explorer->tasks[i]->kind == TASK_LOCATE)
            explorer->tasks[i]->control.cancelled = true;
    Task task = {.kind = TASK_LOCATE};
    scene_clone(&task.scene, &explorer->session.still);
    Error error;
    start_task(explorer, &task, has_room(explorer, &error), &error);
}

static void go_to_miniature(Explorer *explorer, const Task *task)
{
    Session *session = &explorer->session;
    if (session->scene.fractal != FRACTAL_MANDELBROT)
        return;
    session_record(session);
    session_steer(session);
    Scene scene;
    scene_clone(&scene, &session->scene);
    view_copy(&scene, &task->scene);
    scene.iterations = task->scene.iterations;
    Error error;
    if (report(explorer, session_replace(session, &scene, &error), &error))
        notify(explorer, NOTICE_ASIDE, "A miniature set of period %d and size %s", task->period,
               magnitude_of(&task->size).text);
    scene_free(&scene);
}

bool tasks_collect(Explorer *explorer)
{
    const int count = explorer->task_count;
    explorer->task_count = 0;
    for (int i = 0; i < count; i++) {
        Task *task = explorer->tasks[i];
        if (!task->done) {
            explorer->tasks[explorer->task_count++] = task;
            continue;
        }
        if (!task->ok && task->error.kind != ERROR_CANCELLED)
            report(explorer, false, &task->error);
        else if (task->ok && task->warnings.text)
            notify(explorer, NOTICE_ERROR, "Saved %s, but %s", task->path, task->warnings.text);
        else if (task->ok && task->path)
            notify(explorer, NOTICE_NEWS, "Saved %s", task->path);
        else if (task->ok && !task->control.cancelled)
            go_to_miniature(explorer, task);
        task_free(task);
    }
    return explorer->task_count < count;
}

#include "explorer/documents.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/stage.h"
#include "io/load.h"
#include "io/output.h"
#include "number/number.h"

static bool has_room(const Explorer *explorer, Error *error)
{
    return explorer->task_count < MAX_TASKS ||
           fail_run(error, "%d files are being written already; wait for one", MAX_TASKS);
}

/* STEM.EXT, unless the name has an extension that the task can write. */
static char *choose_path(const Scene *scene, const char *name, TaskKind kind, Error *error)
{
    static const char *const pictures[] = {".png", ".ppm", NULL};
    static const char *const films[] = {".mp4", ".webm", ".gif", NULL};
    const char *const *own = kind == TASK_FILM ? films : pictures;
    Buffer path = {0};
    if (*name) {
        buffer_add(&path, name);
    } else {
        char *fractal = scene_get(scene, "fractal");
        buffer_printf(&path, "fatou-%s", fractal);
        free(fractal);
    }
    bool fits = false;
    for (int i = 0; own[i]; i++)
        fits = fits || path_has_extension(path.text, own[i]);
    if (!fits)
        buffer_add(&path, own[0]);
    char *claimed = claim_path(path.text, error);
    buffer_free(&path);
    return claimed;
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

void save_picture(Explorer *explorer)
{
    layers_upload(&stage_viewer(explorer)->layers);
    const Picture *exact = viewer_exact(stage_viewer(explorer));
    const bool shown = exact && scene_equal(&exact->request.still, &explorer->session.still);
    Task task = {.kind = shown ? TASK_SAVE : TASK_PICTURE, .brief = shown};
    scene_clone(&task.scene, &explorer->session.scene);
    if (shown)
        task.scene.samples = exact->samples;
    Error error;
    const bool ready = has_room(explorer, &error) &&
                       (!shown || picture_download(exact, &task.image, &error)) &&
                       prepare_output(explorer, &task, "", &error);
    start_task(explorer, &task, ready, &error);
}

static void export_as(Explorer *explorer, TaskKind kind)
{
    Entries *entries = &explorer->entries;
    Task task = {.kind = kind};
    scene_clone(&task.scene, &explorer->session.scene);
    Scene sized;
    scene_init(&sized);
    Error error;
    const bool ready =
        has_room(explorer, &error) &&
        scene_set(&sized, "size", entry_text(entries, ENTRY_SIZE), &error) &&
        scene_set(&task.scene, "samples", entry_text(entries, ENTRY_SAMPLES), &error) &&
        (kind != TASK_FILM ||
         parse_real(entry_text(entries, ENTRY_FPS), 1, 240, &task.fps, &error)) &&
        prepare_output(explorer, &task, entry_text(entries, ENTRY_FILE), &error);
    view_resize(&task.scene, sized.width, sized.height);
    scene_free(&sized);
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

void open_file(Explorer *explorer, const char *path)
{
    Buffer warnings = {0};
    Error error;
    const char *slash = strrchr(path, '/');
    if (report(explorer, session_load(&explorer->session, path, &warnings, &error), &error))
        notify(explorer, NOTICE_NEWS, "Opened %s%s%s", slash ? slash + 1 : path,
               warnings.length ? "\n" : "", warnings.length ? warnings.text : "");
    buffer_free(&warnings);
}

void add_bookmark(Explorer *explorer)
{
    const Scene *scene = &explorer->session.scene;
    const char *typed = entry_text(&explorer->entries, ENTRY_BOOKMARK);
    char *name = *typed ? duplicate(typed) : scene_get(scene, "fractal");
    Error error;
    if (report(explorer, bookmark_add(name, scene, &error), &error)) {
        notify(explorer, NOTICE_NEWS, "Added a bookmark");
        entry_set(&explorer->entries, ENTRY_BOOKMARK, "");
    }
    free(name);
    bookmarks_read(&explorer->bookmarks);
}

void open_bookmark(Explorer *explorer, const char *name)
{
    Scene scene;
    scene_init(&scene);
    Error error;
    report(explorer,
           bookmark_load(name, &scene, &error) && session_open(&explorer->session, &scene, &error),
           &error);
    scene_free(&scene);
}

void remove_bookmark(Explorer *explorer, const char *name)
{
    Error error;
    report(explorer, bookmark_remove(name, &error), &error);
    bookmarks_read(&explorer->bookmarks);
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

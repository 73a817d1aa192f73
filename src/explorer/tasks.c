#include "explorer/tasks.h"

#include <GLFW/glfw3.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/thread.h"
#include "deep/locate.h"
#include "film/channels.h"
#include "film/export.h"
#include "film/film.h"
#include "io/load.h"
#include "io/output.h"
#include "io/picture.h"
#include "render/recovery.h"

enum { NICENESS = 8 };

/* For a cancelled task on the gpu, which may be inside a shader compiler. */
static const double GRACE_SECONDS = 1;

static bool save(Task *task)
{
    yield_to_window(NICENESS);
    if (is_scene_path(task->path))
        return save_scene(&task->scene, task->path, &task->warnings, &task->error);
    char *text = scene_to_text(&task->scene);
    const bool ok = picture_save(task->path, &task->image, text, &task->error);
    free(text);
    return ok;
}

static bool draw_still(Task *task, Backend *backend)
{
    const FrameOptions options = {.plan = task->plan};
    if (!path_has_extension(task->path, ".exr"))
        return film_save_picture(backend, &task->scene, &options, task->path, PIXELS_RGB8,
                                 &task->control, &task->error);
    Frame *frame = film_still(backend, &task->scene, &options, &task->control, &task->error);
    char *text = scene_to_text(&task->scene);
    const bool ok = frame && channels_save(backend, frame, &task->plan, task->path, text,
                                           &task->control, &task->error);
    free(text);
    frame_free(frame);
    return ok;
}

static bool render(Task *task)
{
    Backend *backend = device_open(&task->device, NICENESS, &task->error);
    /* Only the window's thread could make a new context. */
    if (backend)
        backend_allow_recovery(backend, &(BackendOptions){.kind = BACKEND_CPU});
    const ExportOptions film = {.path = task->path, .plan = task->plan, .fps = task->fps};
    const bool ok = backend && (task->kind == TASK_FILM ? film_export(backend, &task->scene, &film,
                                                                      &task->control, &task->error)
                                                        : draw_still(task, backend));
    if (backend)
        backend_tell_resets(backend, &task->warnings);
    device_close(&task->device, backend);
    return ok;
}

static bool locate(Task *task)
{
    yield_to_window(NICENESS);
    Miniature found;
    if (!locate_miniature(&task->scene, &found, &task->control, &task->error))
        return false;
    miniature_frame(&found, &task->scene);
    task->period = found.period;
    decimal_copy(&task->size, &found.size);
    miniature_free(&found);
    return true;
}

static void finish(Task *task, bool ok)
{
    task->ok = ok;
    if (task->path) {
        if (!ok)
            unlink(task->path);
        output_unwatch_placeholder(task->path);
    }
    task->done = true;
    glfwPostEmptyEvent();
}

static void *run(void *context)
{
    Task *task = context;
    finish(task, task->kind == TASK_SAVE || (task->path && is_scene_path(task->path)) ? save(task)
                 : task->kind == TASK_LOCATE                                          ? locate(task)
                                             : render(task));
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

Task *task_start(const Task *description)
{
    Task *task = allocate(1, sizeof *task);
    *task = *description;
    if (task->path)
        output_watch_placeholder(task->path);
    task->threaded = pthread_create(&task->thread, NULL, run, task) == 0;
    if (!task->threaded)
        finish(task, fail_run(&task->error, "cannot start a thread"));
    return task;
}

void task_free(Task *task)
{
    if (!task->brief)
        task->control.cancelled = true;
    const bool may_be_stuck = task->device.context && !task->brief && !task->done;
    if (task->threaded && !may_be_stuck)
        pthread_join(task->thread, NULL);
    else if (task->threaded && !thread_join_or_abandon(task->thread, GRACE_SECONDS))
        return;
    device_free(&task->device);
    buffer_free(&task->warnings);
    scene_free(&task->scene);
    image_free(&task->image);
    decimal_free(&task->size);
    free(task->path);
    free(task);
}

#include <stdlib.h>

#include "api/handles.h"
#include "base/memory.h"
#include "io/load.h"
#include "scene/motion.h"

const char *fatou_version(void)
{
    return FATOU_VERSION;
}

FatouScene *fatou_scene_new(void)
{
    FatouScene *scene = allocate(1, sizeof *scene);
    scene_init(&scene->scene);
    return scene;
}

void fatou_scene_free(FatouScene *scene)
{
    if (!scene)
        return;
    scene_free(&scene->scene);
    buffer_free(&scene->warnings);
    free(scene);
}

FatouStatus fatou_scene_load(FatouScene *scene, const char *source, FatouError *error)
{
    Error cause;
    buffer_free(&scene->warnings);
    const LoadOptions options = {.warnings = &scene->warnings};
    return status_of(load_scene(&scene->scene, source, &options, &cause), &cause, error);
}

FatouStatus fatou_scene_set(FatouScene *scene, const char *name, const char *value,
                            FatouError *error)
{
    Error cause;
    buffer_free(&scene->warnings);
    const LoadOptions options = {.warnings = &scene->warnings};
    return status_of(load_option(&scene->scene, name, value, &options, &cause), &cause, error);
}

char *fatou_scene_get(const FatouScene *scene, const char *name)
{
    return scene_get(&scene->scene, name);
}

int fatou_scene_width(const FatouScene *scene)
{
    return scene->scene.width;
}

int fatou_scene_height(const FatouScene *scene)
{
    return scene->scene.height;
}

const char *fatou_scene_warnings(const FatouScene *scene)
{
    return buffer_text(&scene->warnings);
}

static bool seek(Scene *scene, int64_t frame, int64_t frames, Error *error)
{
    if (frame < 0 || frame >= frames)
        return fail_input(error, "a film of %lld frames has no frame %lld", (long long)frames,
                          (long long)frame);
    if (!scene_moves(scene))
        return fail_input(error, "the scene does not move: set path, zoom-to, keyframes or cycle");
    Motion *motion = motion_new(scene, error);
    if (!motion)
        return false;
    scene->time = scene->duration * (double)frame / (double)motion_intervals(motion, frames);
    motion_free(motion);
    return true;
}

FatouStatus fatou_scene_seek(FatouScene *scene, int64_t frame, int64_t frames, FatouError *error)
{
    Error cause;
    return status_of(seek(&scene->scene, frame, frames, &cause), &cause, error);
}

/* Scenes from wherever users keep them. */
#pragma once

#include "base/buffer.h"
#include "scene/scene.h"

typedef struct LoadOptions {
    const char *entry; /* which one, of a file that holds many */
    Buffer *warnings;  /* gets a line for each warning; may be NULL */
} LoadOptions;

/*
 * Replaces an initialized scene with a preset, a .fatou file, another program's location, or a
 * picture that carries either. On failure the scene is as it was. `options` may be NULL.
 */
bool load_scene(Scene *scene, const char *source, const LoadOptions *options, Error *error);

/* The same from the text of any such file; `origin` names it in messages. */
bool load_scene_text(Scene *scene, const char *text, const char *origin, Error *error);

/* scene_set, but `palette` and `path` may also name a file, and `zoom-to` a scene. */
bool load_option(Scene *scene, const char *name, const char *value, const LoadOptions *options,
                 Error *error);

/* Applies a file of any kind that we read, as when it is dropped: a scene, palette or path. */
bool load_any(Scene *scene, const char *path, const LoadOptions *options, Error *error);

/* Whether the path ends as a format that save_scene writes: .fatou or .kfr. */
bool is_scene_path(const char *path);
bool save_scene(const Scene *scene, const char *path, Buffer *warnings, Error *error);

/* Writes any text through io/output.h. */
bool save_text(const char *path, const char *text, Error *error);

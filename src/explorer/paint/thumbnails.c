#include "explorer/paint/thumbnails.h"

#include <glad/gl.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "explorer/model/navigate.h"
#include "explorer/paint/device.h"
#include "explorer/paint/picture.h"
#include "film/film.h"
#include "render/backends.h"
#include "render/render.h"
#include "scene/presets.h"

enum { NICENESS = 8, SAMPLES = 3 };

static bool draw_scene(const Scene *scene, Image *image, Control *control, Error *error)
{
    Backend *backend = cpu_open(&(BackendOptions){0}, error);
    const FrameOptions options = {.plan = {.draft = true, .best_effort = true}};
    Frame *frame = backend ? film_still(backend, scene, &options, control, error) : NULL;
    const bool ok = frame && image_init(image, scene->width, scene->height, PIXELS_RGBA8, error) &&
                    render_image(backend, frame, plan_region(frame->plan), image, control, error);
    frame_free(frame);
    backend_close(backend);
    return ok;
}

static void draw(void *context, Control *control)
{
    Thumbnail *thumbnail = context;
    yield_to_window(NICENESS);
    Scene scene;
    scene_init(&scene);
    Error ignored; /* opening it will say what is wrong */
    if (!thumbnail->folder)
        preset_load(preset_find(thumbnail->name), &scene);
    const bool loaded = !thumbnail->folder || shelf_load(&(Shelf){.folder = thumbnail->folder},
                                                         thumbnail->name, &scene, &ignored);
    view_resize(&scene, THUMBNAIL_WIDTH, THUMBNAIL_HEIGHT);
    scene.samples = SAMPLES;
    scene.dither = false;
    if (!loaded || !draw_scene(&scene, &thumbnail->image, control, &ignored))
        image_free(&thumbnail->image);
    scene_free(&scene);
}

static void collect(Thumbnails *thumbnails)
{
    if (!thumbnails->errand.work || !thumbnails->errand.done)
        return;
    errand_finish(&thumbnails->errand);
    Thumbnail own = thumbnails->next;
    if (own.image.pixels)
        own.texture = texture_new(own.image.width, own.image.height, own.image.pixels);
    image_free(&own.image);
    thumbnails->done = reallocate(thumbnails->done, (size_t)thumbnails->count + 1, sizeof own);
    thumbnails->done[thumbnails->count++] = own;
    thumbnails->next = (Thumbnail){0};
}

unsigned thumbnail_of(Thumbnails *thumbnails, const Shelf *shelf, const char *name, bool *later)
{
    const char *folder = shelf ? shelf->folder : NULL;
    collect(thumbnails);
    for (int k = 0; k < thumbnails->count; k++)
        if (thumbnails->done[k].folder == folder && strcmp(thumbnails->done[k].name, name) == 0)
            return thumbnails->done[k].texture;
    *later = true;
    if (!thumbnails->errand.work) {
        thumbnails->next = (Thumbnail){.name = duplicate(name), .folder = folder};
        errand_start(&thumbnails->errand, draw, &thumbnails->next, NULL);
    }
    return 0;
}

void thumbnails_forget(Thumbnails *thumbnails, bool all)
{
    errand_cancel(&thumbnails->errand);
    free(thumbnails->next.name);
    image_free(&thumbnails->next.image);
    thumbnails->next = (Thumbnail){0};
    for (int k = thumbnails->count - 1; k >= 0; k--) {
        Thumbnail *own = &thumbnails->done[k];
        if (!all && !own->folder)
            continue;
        glDeleteTextures(1, &own->texture);
        free(own->name);
        *own = thumbnails->done[--thumbnails->count];
    }
    if (all) {
        free(thumbnails->done);
        thumbnails->done = NULL;
    }
}

#include "explorer/paint/picture.h"

#include <glad/gl.h>
#include <stdlib.h>
#include <string.h>

#include "gpu/gpu.h"

void request_clone(Request *uninitialized, const Request *from)
{
    *uninitialized = *from;
    scene_clone(&uninitialized->scene, &from->scene);
    scene_clone(&uninitialized->still, &from->still);
}

void request_free(Request *request)
{
    scene_free(&request->scene);
    scene_free(&request->still);
}

bool picture_fill_image(Picture *picture, Backend *backend, const Coloring *coloring,
                        Surface *const *surfaces, int count, Error *error)
{
    return image_init(&picture->image, picture->width, picture->height, PIXELS_RGBA8, error) &&
           backend->ops->color(backend, coloring, surfaces, count, picture->step, &picture->image,
                               error);
}

unsigned texture_new(int width, int height, const void *pixels)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    return texture;
}

/* Each picture has a texture of its own, so the window never reads one that is being written. */
bool picture_fill_texture(Picture *picture, Backend *backend, const Coloring *coloring,
                          Surface *const *surfaces, int count, Error *error)
{
    picture->texture = texture_new(picture->width, picture->height, NULL);
    return gpu_color_texture(backend, coloring, surfaces, count, picture->step, picture->texture,
                             picture->width, picture->height, error);
}

void picture_note_roots(Picture *picture, const Plan *plan)
{
    if (plan->scene.fractal == FRACTAL_NEWTON && plan->anchor_count == plan->degree) {
        picture->root_count = plan->anchor_count;
        memcpy(picture->roots, plan->anchors, sizeof picture->roots);
    }
}

void picture_succeed(Picture *picture, Picture *unseen)
{
    if (unseen && unseen->restacks && !picture->restacks) {
        picture->restacks = true;
        picture->next = unseen->is_sheet ? unseen : unseen->next;
        if (unseen->is_sheet)
            return;
        unseen->next = NULL;
    }
    picture_free(unseen);
}

void picture_free(Picture *picture)
{
    for (Picture *next; picture; picture = next) {
        next = picture->next;
        if (picture->texture)
            glDeleteTextures(1, &picture->texture);
        image_free(&picture->image);
        request_free(&picture->request);
        free(picture);
    }
}

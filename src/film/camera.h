/* Draws the frames of a film, in any order, reusing what it can from one to the next. */
#pragma once

#include "base/buffer.h"
#include "film/film.h"

typedef struct Camera Camera;

typedef struct CameraOptions {
    PlanOptions plan;
    int64_t frames;
    bool fast; /* compose a zoom from few iterated pictures; frames are then not exact */
} CameraOptions;

Camera *camera_new(Backend *backend, const Scene *scene, const CameraOptions *options,
                   Error *error);
void camera_free(Camera *camera);

/* A film that closes stops one frame short of its start; any other ends on its last scene. */
double camera_time(const Camera *camera, int64_t index);

/* Plans the first and last frames, so that a refusal comes early. `warnings` may be NULL. */
bool camera_check(Camera *camera, Buffer *warnings, Control *control, Error *error);

/* The exact frame, for the caller to draw and free. */
Frame *camera_frame(Camera *camera, int64_t index, Control *control, Error *error);

/* The image is RGB8 or RGB16, and has the scene's size. Dither is left to the caller. */
bool camera_draw(Camera *camera, int64_t index, const Image *image, Control *control, Error *error);

/*
 * The same, but the image fills as after render_image_later, and meanwhile frame `next`, unless
 * that is -1, is surveyed and planned for a gpu. The Control must outlive the camera.
 */
bool camera_draw_later(Camera *camera, int64_t index, int64_t next, const Image *image,
                       Control *control, Error *error);

/* Pictures written strip by strip, as PNG or PPM. */
#pragma once

#include "base/image.h"
#include "base/pool.h"

typedef struct PictureWriter PictureWriter;

typedef struct PictureOptions {
    int width, height;
    PixelFormat format;     /* of the strips: RGB8 or RGB16 */
    const char *scene_text; /* stored in a PNG; may be NULL */
    Pool *pool;             /* threads to compress on during each call; may be NULL */
    const char *part_text;  /* stored in a PNG that is a part of a larger job; may be NULL */
} PictureOptions;

/* Whether the path ends in .png or .ppm, or is "-", a device or a pipe, which get a PPM. */
bool is_picture_path(const char *path);

PictureWriter *picture_open(const char *path, const PictureOptions *options, Error *error);

/* An ImageSink, whose context is the PictureWriter. */
bool picture_write(void *writer, const Image *strip, Error *error);

/* Each frees the writer. Discarding accepts NULL. */
bool picture_commit(PictureWriter *writer, Error *error);
void picture_discard(PictureWriter *writer);

/* Commits a complete picture; discards any other, and is false. */
bool picture_finish(PictureWriter *writer, bool complete, Error *error);

/* A whole picture at once, in any pixel format. */
bool picture_save(const char *path, const Image *image, const char *scene_text, Error *error);

/*
 * The text in a PNG that may be a scene, for the caller to free: empty if there is none, and NULL
 * on an error. `own` tells whether fatou wrote it.
 */
char *png_scene_text(const char *path, bool *own, Error *error);

/* Frames written one after another: through the ffmpeg program, or raw. */
#pragma once

#include "base/buffer.h"
#include "base/image.h"

typedef struct VideoWriter VideoWriter;

typedef struct VideoOptions {
    int width, height;
    double fps;
    Buffer *warnings;  /* may be NULL */
    bool sixteen_bits; /* a channel; only raw frames can have them */
} VideoOptions;

/* Whether the path ends in .mp4, .webm or .gif, or is "-", a device or a pipe, which get raw RGB.
 */
bool is_video_path(const char *path);

/* Refuses what the format cannot hold. video_open does this too. */
bool video_check(const char *path, const VideoOptions *options, Error *error);

VideoWriter *video_open(const char *path, const VideoOptions *options, Error *error);

/* The frame is RGB8, or with sixteen_bits RGB16, without padding. */
bool video_write(VideoWriter *writer, const Image *frame, Error *error);

/* Commits a complete video; discards any other, and is false. Frees the writer; accepts NULL. */
bool video_finish(VideoWriter *writer, bool complete, Error *error);

/* OpenEXR pictures of named channels, written strip by strip. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { EXR_MOST_CHANNELS = 12, EXR_CHUNK_ROWS = 16 };

/* Added to a count in the channel N, where 0 means that there is no data. */
enum { EXR_COUNT_BIAS = 1024 };

typedef struct ExrChannel {
    const char *name;
    bool whole; /* uint32_t, and not float */
} ExrChannel;

typedef struct ExrOptions {
    int width, height;
    int32_t iterations;
    const char *scene_text;
    int channel_count;
    ExrChannel channels[EXR_MOST_CHANNELS];
} ExrOptions;

/* A value of either kind of channel. */
typedef union ExrValue {
    float real;
    uint32_t whole;
} ExrValue;

typedef struct ExrWriter ExrWriter;

/* Refuses, with the reason, in a build without OpenEXR. */
bool exr_check(const char *path, Error *error);

ExrWriter *exr_open(const char *path, const ExrOptions *options, Error *error);

/* Each pixel has its channels side by side. All strips but the last have whole chunks of rows. */
bool exr_write(ExrWriter *writer, const ExrValue *pixels, int rows, Error *error);

/* Commits a complete picture; discards any other, and is false. Frees the writer; accepts NULL. */
bool exr_close(ExrWriter *writer, bool complete, Error *error);

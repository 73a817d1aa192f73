/* All that the window draws with GL: pictures, their differences, and the controls. */
#pragma once

#include "explorer/paint/canvas.h"
#include "explorer/window/layers.h"
#include "explorer/window/screen.h"

typedef struct Composer {
    const Screen *screen;
    GLuint layer_program, difference_program, ui_program;
    GLuint no_vertices, ui_vertices, ui_buffers[2];
    GLuint font;
    float font_scale;
} Composer;

bool composer_init(Composer *composer, const Screen *screen, Error *error);
void composer_free(Composer *composer);

/* Sets the size of the controls. Call it before each of their frames. */
void composer_scale(Composer *composer, float scale);

/* Moves pixels that are still in memory to textures. Pictures must be there to be used below. */
void layers_upload(const Layers *layers);

/* Reads an uploaded picture back into a new RGB8 image. */
bool picture_download(const Picture *picture, Image *image, Error *error);

/* Fills `clip` with the layers of a view whose top left corner is at `corner`. */
void compose_view(const Composer *composer, const Layers *layers, const Scene *view, Point corner,
                  Rect clip);

/*
 * For two pictures of the window's size. Counting leaves the pixels on the device and draws
 * nothing; highlighting dims the window and lights what differs.
 */
int64_t compose_count_differences(const Composer *composer, const Picture *a, const Picture *b);
void compose_differences(const Composer *composer, const Picture *a, const Picture *b);

/* Ends the frame of the controls and draws them. */
void compose_controls(const Composer *composer);

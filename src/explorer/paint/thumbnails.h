/* Small pictures of presets and bookmarks, drawn one by one on a thread. Start from {0}. */
#pragma once

#include "base/image.h"
#include "base/thread.h"
#include "explorer/model/shelf.h"

typedef struct Thumbnail {
    char *name;
    const char *folder; /* of its shelf; NULL for a preset */
    Image image;        /* without pixels if it could not be drawn */
    unsigned texture;
} Thumbnail;

typedef struct Thumbnails {
    int count;
    Thumbnail *done;
    Errand errand;
    Thumbnail next; /* the errand's */
} Thumbnails;

enum { THUMBNAIL_WIDTH = 192, THUMBNAIL_HEIGHT = 120 };

/* The texture, in the window's context; 0 if there is none. `*later` is set if one may follow. */
unsigned thumbnail_of(Thumbnails *thumbnails, const Shelf *shelf, const char *name, bool *later);

/* Ends the work, and forgets those of shelves, which may change; or with `all`, every one. */
void thumbnails_forget(Thumbnails *thumbnails, bool all);

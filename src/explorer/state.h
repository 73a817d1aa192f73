/* All that the parts of the explorer share. */
#pragma once

#include "explorer/controls/entries.h"
#include "explorer/explorer.h"
#include "explorer/model/orbit_cache.h"
#include "explorer/model/places.h"
#include "explorer/model/session.h"
#include "explorer/model/stroke.h"
#include "explorer/tasks.h"
#include "explorer/viewer.h"
#include "explorer/window/compose.h"
#include "explorer/window/ui.h"

enum { MAX_TASKS = 8, HELD_KEYS = 9 };

typedef enum Side { SIDE_CPU, SIDE_GPU, SIDE_COUNT } Side;

/* The main picture, from one back end or from both. */
typedef struct Stage {
    Viewer viewers[SIDE_COUNT];
    Side side;
    bool split, highlight;
    bool smooth;         /* add samples at rest */
    float rate;          /* pictures a second to hold in motion */
    double divider;      /* a share of the width; the cpu is on its left */
    int64_t differences; /* -1 until both pictures are exact */
    uint64_t compared;   /* tells the pictures that were counted */
} Stage;

/* The parameter plane beside a Julia set or Newton's basins; a Julia set beside the former. */
typedef struct Inset {
    Viewer viewer;
    Scene scene;
    bool wanted, shown;
    Rect rect;
    char *subject;   /* the function and path that the view was chosen for */
    bool keeps_view; /* the next path was drawn in it */
} Inset;

typedef enum Gesture {
    GESTURE_NONE,
    GESTURE_PAN,
    GESTURE_BOX,
    GESTURE_DIVIDER,
    GESTURE_PARAMETER,
    GESTURE_STROKE,
    GESTURE_ROOT,
} Gesture;

typedef struct Pointer {
    Point at;
    bool inside; /* the window */
    bool free;   /* over the main picture, and not over a control */
    int buttons; /* a bit for each that is down */
    Gesture gesture;
    int button; /* that began the gesture */
    Point start;
    double clicked_at;
    bool drawing;  /* the next drag draws a path */
    bool in_inset; /* the gesture is */
    Stroke stroke;
    int root, root_count;
    Complex roots[POLYNOMIAL_MAX_DEGREE];
} Pointer;

typedef enum NoticeKind {
    NOTICE_ASIDE, /* left out while the controls are hidden */
    NOTICE_NEWS,
    NOTICE_ERROR,
} NoticeKind;

typedef struct Notice {
    char text[1200];
    NoticeKind kind;
    double until;
} Notice;

struct Explorer {
    ExplorerOptions options;
    Screen screen;
    Composer composer;
    Session session;
    Stage stage;
    Inset inset;
    Pointer pointer;
    OrbitCache orbits;
    Entries entries;
    Bookmarks bookmarks;
    Task *tasks[MAX_TASKS];
    int task_count;
    Notice notice;

    bool controls, help, orbit;
    double held_since[HELD_KEYS]; /* for each key that moves the view; 0 while it is up */
    bool shifted;                 /* at the last key */
    float panel_right;            /* where the panel ends */
    char title[96];

    double now, elapsed; /* at the start of this frame, and since that of the last */
    double due;          /* when the next frame is needed, if nothing happens before */
    int echoes;          /* frames that the controls need to take in the last input */
    double frame_seconds, picture_seconds, picture_at; /* recent means, for the panel */
    bool continuous; /* this frame's changes are part of a motion */
    bool may_quit;   /* the user has been told of running exports */
    int resets;      /* of the GPU */
    bool ended;
    Error failure; /* what ended it; ERROR_NONE if the user did */
};

/* Asks for a frame at this time at the latest. */
static inline void explorer_due(Explorer *explorer, double time)
{
    explorer->due = fmin(explorer->due, time);
}

/* Shows a line for a few seconds. */
void notify(Explorer *explorer, NoticeKind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Shows the error unless `ok`, which it returns. */
bool report(Explorer *explorer, bool ok, const Error *error);

static inline UiPoint ui_point(Point point)
{
    return (UiPoint){(float)point.x, (float)point.y};
}

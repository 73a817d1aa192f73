/*
 * All that the parts of the explorer share. Each calls only those before it in this list: notice,
 * stage, documents, actions, controls, explorer.
 */
#pragma once

#include "explorer/controls/entries.h"
#include "explorer/explorer.h"
#include "explorer/model/autopilot.h"
#include "explorer/model/journal.h"
#include "explorer/model/orbit_cache.h"
#include "explorer/model/palettes.h"
#include "explorer/model/paths.h"
#include "explorer/model/stroke.h"
#include "explorer/paint/thumbnails.h"
#include "explorer/tasks.h"
#include "explorer/viewer.h"
#include "explorer/window/compose.h"
#include "explorer/window/ui.h"

enum {
    MAX_TASKS = 8,
    HELD_KEYS = 6,
    ECHOES = 2,       /* frames that the controls need to take in an input */
    FOCUS_FRAMES = 3, /* and to give the keyboard to an entry */
    PANEL_EMS = 20,
};

typedef enum Side { SIDE_CPU, SIDE_GPU, SIDE_COUNT } Side;

/* The main picture, from one back end or from both. */
typedef struct Stage {
    Viewer viewers[SIDE_COUNT];
    Side side;
    bool split, highlight;
    double divider;      /* a share of the width; the cpu is on its left */
    int64_t differences; /* -1 until both pictures are exact */
    uint64_t compared;   /* tells the pictures that were counted */

    /* A zoom that went beyond the function's limit is taken back by halves, to that limit. */
    bool seeks_limit;
    Scene beyond, probe;
    Error refusal;
} Stage;

/* The parameter plane beside a Julia set or Newton's basins; a Julia set beside the former. */
typedef struct Inset {
    Viewer viewer;
    Scene scene;
    bool shown;
    Rect rect;
    char *subject;   /* the function and path that the view was chosen for */
    bool keeps_view; /* the next path was drawn in it */
} Inset;

typedef enum Gesture {
    GESTURE_NONE,
    GESTURE_PAN,
    GESTURE_BOX,
    GESTURE_FLIGHT,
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
    double clicked_at, pressed_at;
    bool strayed;  /* from the start, since the press */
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

/* A key that steers, and is down. */
typedef struct Held {
    const struct Action *action; /* NULL for none */
    int key;
    double since;
} Held;

typedef enum Dialog { DIALOG_NONE, DIALOG_HELP, DIALOG_GALLERY, DIALOG_OPEN, DIALOG_SAVE } Dialog;

typedef struct FileDialog {
    char *folder, *name; /* NULL until it has been shown */
    Listing listing;
    bool wants_keys, failed;
    Error error;
} FileDialog;

typedef struct Editor {
    bool open;
    int stop;
} Editor;

/* The frame of an export that has another shape than the window. */
typedef struct Framed {
    bool shown;
    int width, height;
} Framed;

/* The last bookmark that was deleted, which is the next to be undone while the scene is the same.
 */
typedef struct Removal {
    char *path; /* or NULL */
    Scene scene;
} Removal;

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
    Settings settings;
    Journal journal;
    Autopilot autopilot;
    Shelf bookmarks;
    Removal removal;
    Palettes palettes;
    Thumbnails thumbnails;
    Task *tasks[MAX_TASKS];
    int task_count;
    Notice notice;

    bool controls, orbit;
    Dialog dialog, shown_dialog; /* and that of the last frame */
    FileDialog files;
    Editor editor;
    Framed framed;
    int keyframe;  /* the one that was last touched */
    int inherited; /* scenes of the history that are from earlier runs */
    int opened_size[2];
    Held held[HELD_KEYS];
    float panel_right; /* where the panel ends */
    char title[96];

    double now, elapsed; /* at the start of this frame, and since that of the last */
    double due;          /* when the next frame is needed, if nothing happens before */
    int echoes;          /* frames that the controls still need to take in the last input */
    int deaf;            /* frames for which input waits */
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

/* In decades a second. */
static inline double flight_speed(const Explorer *explorer)
{
    return explorer->settings.speed * log10(2);
}

static inline UiPoint ui_point(Point point)
{
    return (UiPoint){(float)point.x, (float)point.y};
}

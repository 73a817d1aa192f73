/* The panel's lines of editable text. A bad one keeps what was typed, with its error beneath it. */
#pragma once

#include "explorer/model/session.h"
#include "scene/options.h"

typedef enum EntryId {
    /* Options of the scene. */
    ENTRY_FUNCTION,
    ENTRY_C,
    ENTRY_START,
    ENTRY_OMEGA,
    ENTRY_POINTS,
    ENTRY_SEED,
    ENTRY_PARAMETER, /* the first of the function's own */
    ENTRY_CENTER = ENTRY_PARAMETER + EXPR_MAX_NAMES,
    ENTRY_RADIUS,
    ENTRY_ROTATE,
    ENTRY_ITERATIONS,
    ENTRY_PERIOD,
    ENTRY_PATH,
    ENTRY_ZOOM_TO,
    ENTRY_DURATION,
    ENTRY_OPTION, /* the first of the table of all; `given` has a bit for each */
    /* Text that is read when a button is pressed. */
    ENTRY_SIZE = ENTRY_OPTION + 64,
    ENTRY_SAMPLES,
    ENTRY_FPS,
    ENTRY_FILE,
    ENTRY_BOOKMARK,
    ENTRY_PALETTE_NAME,
    ENTRY_COUNT,
} EntryId;

typedef struct Entry {
    char name[EXPR_MAX_NAME + 1]; /* of a parameter */
    double middle;                /* of a parameter's slider */
    char *text;
    bool editing;
    char *problem; /* or NULL */
    char *value;   /* the option's, when the problem arose: it is dropped once that changes */
} Entry;

typedef struct Entries {
    Entry entries[ENTRY_COUNT];
    int size[2];     /* that was entered for the window, or 0 */
    int suspect;     /* the last to change the scene, until that is drawn; else -1 */
    char *suspected; /* what was typed in it */
} Entries;

void entries_init(Entries *entries);
void entries_free(Entries *entries);

/* Shows a row of the panel, and applies to the session what has been entered. */
void entry_show(Entries *entries, EntryId id, Session *session);

/* Shows a row and a slider for each parameter of the function. */
void entries_show_parameters(Entries *entries, Session *session);

const char *entry_text(const Entries *entries, EntryId id);
void entry_set(Entries *entries, EntryId id, const char *text);

/* A scene could not be drawn: true if the error went to the entry that made it. */
bool entries_blame(Entries *entries, const Error *error);

/* Drops all errors, and the texts that made them. True if there were any. */
bool entries_forgive(Entries *entries);

/* The scene was drawn. */
void entries_acquit(Entries *entries);

const OptionInfo *option_named(const char *name);

/* As the option `size` reads it. On failure the width is 0. */
bool size_from_text(const char *text, int size[2], Error *error);

/*
 * What outlives the program, in $XDG_STATE_HOME/fatou: the scene in `last.fatou`, those before it
 * in `history`, and `settings`. They are written on a thread, soon after they change.
 */
#pragma once

#include "base/thread.h"
#include "explorer/model/history.h"

typedef struct Settings {
    double width, height; /* of the window; 0: the usual */
    double text_size;     /* 1: what suits the monitor */
    double rate;          /* pictures a second to hold in motion */
    double speed;         /* of flight, in doublings a second */
    double smooth, inset; /* 0 or 1 */
} Settings;

#define USUAL_SETTINGS                                                                             \
    ((Settings){.text_size = 1, .rate = 30, .speed = 1.5, .smooth = 1, .inset = 1})

/* What is missing or out of range is left as it is. */
void journal_read_settings(Settings *settings);

/* Adds the scenes of the last run, less any that are damaged. */
void journal_read(History *history);

typedef struct Journal {
    Errand errand;
    double next_at;
    /* What was last written, which belongs to the errand while it runs. */
    Scene scene;
    History history;
    Settings settings;
    bool is_empty, writes_scenes, failed, told;
    Error error;
} Journal;

/* Scenes are written once there is another than `plain`, which may be NULL. */
void journal_init(Journal *journal, const Scene *plain, const Settings *settings);

/* Call it every frame. Returns when it must be called again, or INFINITY. */
double journal_keep(Journal *journal, const Scene *scene, const History *history,
                    const Settings *settings, double now);

/* True once, after a write has failed. */
bool journal_complains(Journal *journal, Error *error);

/* Writes what is still due, and waits for it. */
void journal_flush(Journal *journal, const Scene *scene, const History *history,
                   const Settings *settings);
void journal_free(Journal *journal);

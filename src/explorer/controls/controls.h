/* What the user works the explorer with. The functions that show something run once a frame. */
#pragma once

#include "explorer/state.h"

/* keys.c */

typedef struct Shortcut {
    const char *keys, *meaning; /* as the help shows them; without keys, `meaning` is a heading */
    int key;                    /* GLFW's; 0 for what is only described */
    bool control;
    void (*act)(Explorer *explorer);
} Shortcut;

/* NULL past the last. */
const Shortcut *shortcut_at(int index);

void keys_handle(Explorer *explorer, const Event *event);
void keys_hold(Explorer *explorer);

void ask_to_quit(Explorer *explorer);
void circle_parameter(Explorer *explorer);
void toggle_play(Explorer *explorer);
void travel(Explorer *explorer, int direction);

/* Sets an option as a step of the history, or tells the user why not. */
bool set_option(Explorer *explorer, const char *name, const char *value);

/* pointer.c */

void pointer_handle(Explorer *explorer, const Event *event);
void pointer_update(Explorer *explorer);

/* The roots that can be dragged, and how many. */
int shown_roots(const Explorer *explorer, const Complex **roots);

/* inset.c */

/* True if there is something new to show. */
bool inset_collect(Inset *inset, double now);
void inset_ask(Explorer *explorer);
void inset_draw(Explorer *explorer);
void inset_free(Inset *inset);

/* Whether the position is over an inset that shows the plane of c or omega. */
/* Whether what a path moves has no picture of its own plane, as c has. */
bool inset_is_bare(const Scene *scene);

/* Otherwise it previews the Julia set under the cursor. */
bool inset_shows_parameter(const Explorer *explorer);
bool inset_takes(const Explorer *explorer, Point at);
Point inset_local(const Inset *inset, Point at);

/* marks.c: what is drawn in the plane. */

void marks_show(Explorer *explorer);

/* panel.c */

void panel_show(Explorer *explorer);

/* overlays.c: the status, notices, the help. */

void overlays_show(Explorer *explorer);

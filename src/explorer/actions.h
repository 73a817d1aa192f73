/* All that the user can ask for by name. Keys, buttons and the help read this one table. */
#pragma once

#include "explorer/state.h"

/* What one press does to the view, and goes on doing while it is held. Pans are in heights. */
typedef struct Steering {
    double right, down, decades, degrees;
    double thrust; /* towards the cursor, as a share of the speed of flight */
} Steering;

enum { WITH_CONTROL = 1 << 16, WITH_SHIFT = 1 << 17 };

typedef struct Action {
    const char *name;  /* NULL for a line of the help alone */
    const char *label; /* of its button */
    /* As the help shows them. With neither it is not listed; without keys it is a heading. */
    const char *keys, *meaning;
    int key; /* GLFW's, and the bits above; 0 for none */
    int argument;
    void (*run)(Explorer *explorer);
    void (*run_with)(Explorer *explorer, int argument);
    Steering steering;                       /* where neither is given */
    bool (*is_on)(const Explorer *explorer); /* optional */
} Action;

/* NULL past the last. */
const Action *action_at(int index);

/* The name must be in the table. */
const Action *action_named(const char *name);

/* NULL for none. Shift is ignored where it makes no other action. */
const Action *action_for_key(int key, bool control, bool shift);

bool action_steers(const Action *action);
void action_run(Explorer *explorer, const Action *action);
void act(Explorer *explorer, const char *name);

/* A share of one press of an action that steers. */
void steer(Explorer *explorer, const Steering *steering, double presses);

/* Flies towards the cursor at a share of the speed, or lets the flight end for 0. */
void fly(Explorer *explorer, double thrust);

/* Sets an option as a step of the history, or tells the user why not. */
bool set_option(Explorer *explorer, const char *name, const char *value);

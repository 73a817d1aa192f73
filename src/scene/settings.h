/* The option `set` as a list. Its text is "NAME=Z NAME=Z ...", in the order of the names. */
#pragma once

#include "formula/expr.h"

typedef struct Settings {
    int count;
    struct {
        char name[EXPR_MAX_NAME + 1]; /* in lower case */
        DecimalComplex value;
    } at[EXPR_MAX_NAMES];
} Settings;

/* Adds to a list that began as {0}. The text may be NULL; NAME=auto removes a setting. */
bool settings_read(Settings *settings, const char *text, Error *error);

/* Frees the list, and gives its text to free; NULL if it is empty. */
char *settings_take_text(Settings *settings);
void settings_free(Settings *settings);

/* NULL where the name is not set. */
const DecimalComplex *settings_find(const Settings *settings, const char *name);

/* Without a value, removes the setting. False if the list is full. */
bool settings_put(Settings *settings, const char *name, const DecimalComplex *value);

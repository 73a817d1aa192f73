/* The names of files and folders. All results are the caller's to free. */
#pragma once

#include "base/error.h"

typedef enum Home { HOME_DATA, HOME_STATE } Home;

/* A file of ours under $XDG_DATA_HOME or $XDG_STATE_HOME. */
char *own_path(Home home, const char *name, Error *error);

/* A folder that cannot be made is reported when the file cannot be written. */
void make_parents(const char *path);

/* With the home folder in place of a leading ~. */
char *expand_path(const char *path);

/*
 * Creates an empty file at the path, or else at STEM-2.EXT, STEM-3.EXT, ..., and returns its path.
 * What is then written over it replaces nobody's file, even with two programs saving.
 */
char *claim_path(const char *path, Error *error);

/*
 * The same for a name as it was typed. One with no ending gets the first of `endings`, and one with
 * another is refused. For an empty name or a folder, the file is named `stem`.
 */
char *claim_typed(const char *typed, const char *stem, const char *const *endings, Error *error);

/* The entries of a folder, less the hidden ones. Start from {0}. */
typedef struct Listing {
    int count;
    char **names; /* folders come first and end in / */
} Listing;

/* On failure the listing is empty. */
bool listing_read(Listing *listing, const char *folder, Error *error);
void listing_free(Listing *listing);

bool is_folder(const char *path);

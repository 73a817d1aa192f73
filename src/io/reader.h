/*
 * What the readers of all formats share. A reader cuts its text into items, then turns them into
 * options of a scene. The first failure sticks and later calls do nothing, so that a reader can be
 * a plain list of what its format means.
 */
#pragma once

#include "base/buffer.h"
#include "io/text.h"
#include "scene/scene.h"

enum { READER_MAX_ITEMS = 100000, READER_MAX_NESTING = 32, NO_LINE = -1 };

typedef struct Item {
    char *key, *value;
    int line;
    bool used; /* it was looked up */
} Item;

typedef struct Reader {
    Text text;
    const char *entry; /* which one, of a file that holds many; may be NULL */
    bool from_file;    /* the origin is a path, so that the text may name files beside it */
    Buffer *warnings;  /* may be NULL */
    Scene *scene;
    Item *items;
    int count;
    bool last_wins; /* a repeated key overrides; otherwise two different values are refused */
    Buffer ignored, doubted;
    Error error;
} Reader;

typedef void ReadFormat(Reader *reader);

/* Runs a format over the text, which it frees. A failure leaves the scene half set. */
bool reader_run(Reader *reader, ReadFormat *read, Error *error);

static inline bool reader_ok(const Reader *reader)
{
    return reader->error.kind == ERROR_NONE;
}

/* Refuses the file, naming it and the line. */
void reader_fail(Reader *reader, int line, const char *format, ...) PRINTF_LIKE(3, 4);

/* Refuses the file for the error of a call that concerned an item, which may be NULL. */
void reader_blame(Reader *reader, const Item *item, const Error *error);

/* Copies both texts. */
void reader_add(Reader *reader, const char *key, const char *value, int line);

/* The item with a key, in any letter case, or NULL. */
const Item *reader_find(Reader *reader, const char *key);

/* Each gives `absent` where the key is missing or its value is refused. */
const char *reader_text(Reader *reader, const char *key, const char *absent);
double reader_real(Reader *reader, const char *key, double absent, double low, double high);
int reader_whole(Reader *reader, const char *key, int absent, int low, int high);
bool reader_switch(Reader *reader, const char *key);

/* The index of the value in a NULL-terminated list; 0 where the key is missing. */
int reader_choice(Reader *reader, const char *key, const char *const *choices);

/* Sets an option; a refusal names the line of `source`, which may be NULL. */
void reader_set(Reader *reader, const Item *source, const char *option, const char *value);
void reader_set_real(Reader *reader, const Item *source, const char *option, double value);

/* Sets a complex option from the texts of its parts. */
void reader_set_pair(Reader *reader, const Item *source, const char *option, const char *re,
                     const char *im);

/* Sets an option to the value of a key, or else to `absent` unless that is NULL. */
void reader_take(Reader *reader, const char *key, const char *option, const char *absent);

/* Adds a setting of looks to the one warning about those that were ignored. */
void reader_ignore(Reader *reader, const char *name);

/* The same for one that may change the fractal, and is not understood or not followed. */
void reader_doubt(Reader *reader, const char *name);

/* Whether the key is there, with a value other than this number. */
bool reader_differs(Reader *reader, const char *key, double usual);

/*
 * Deals with the keys that were not looked up. Those that are `harmless` change no pixel, and are
 * passed over; those of `looks` are ignored; all others are doubted. Both are lists for is_listed.
 */
void reader_sort_rest(Reader *reader, const char *harmless, const char *looks);

/* Whether a list of words, parted by spaces, has this one. "a*" stands for all that start with a.
 */
bool is_listed(const char *list, const char *word);

/* A path that the text names, seen from its own folder, for the caller to free. */
char *reader_neighbor(const Reader *reader, const char *name);

/* Whether a text holds a letter that no number has, which tells a title from a row of numbers. */
bool has_words(const char *text);

/* Whether a value that no option took was meant as a file: it ends in an extension, as "a.map". */
bool names_a_file(const char *value);

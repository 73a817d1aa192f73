/* The option table as scene.c sees it: where each value lives, and how it is read and written. */
#pragma once

#include <stddef.h>

#include "scene/options.h"
#include "scene/scene.h"

typedef struct Option Option;

/* A kind of value. `parse` changes nothing when it fails. */
typedef struct OptionType {
    bool (*parse)(const Option *option, Scene *scene, const char *text, Error *error);
    char *(*text)(const Option *option, const Scene *scene);
    enum { HOLDS_BYTES, HOLDS_REAL, HOLDS_TEXTS, HOLDS_NOTHING } holds;
} OptionType;

struct Option {
    OptionInfo info;
    const OptionType *type;
    size_t offset, size; /* of its member of Scene */
    const char *unset;   /* the word, "auto" or "none", for a member that is zero; or NULL */
    double low, high;
    bool (*check)(const char *text, Error *error); /* of a text option */
};

extern const OptionType choice_type, switch_type, count_type, limit_type, real_type, length_type,
    complex_type, start_type, settings_type, text_type, color_type, size_type, bounds_type,
    samples_type;

const Option *option_at(int index);

/* The index of an option, in any letter case and with _ for -; or -1. */
int option_index(const char *name);

static inline void *option_member(const Option *option, Scene *scene)
{
    return (char *)scene + option->offset;
}

static inline const void *option_value(const Option *option, const Scene *scene)
{
    return (const char *)scene + option->offset;
}

/* One command of the program. cli/commands/NAME.c defines command_NAME. */
#pragma once

#include "backend/backend.h"
#include "base/control.h"
#include "io/load.h"
#include "scene/options.h"

/* Groups of options that a command may take besides its own. */
enum {
    TAKES_SCENE = 1 << 0,   /* a SCENE argument, --entry and every scene option */
    TAKES_BACKEND = 1 << 1, /* --backend */
    TAKES_TUNING = 1 << 2,  /* --precision, --threads, --simd, --tile, --general */
    TAKES_OUTPUT = 1 << 3,  /* -o, --output */
    TAKES_WORDS = 1 << 4,   /* any number of other arguments, in place of SCENE */
};

typedef struct Command Command;

typedef struct Setting {
    const OptionInfo *option;
    const char *value; /* "true" for a switch */
} Setting;

/* A parsed command line. Every command takes --json, --quiet and --help. */
typedef struct Invocation {
    const Command *command;
    Scene scene; /* with the options applied; checked by whatever draws it */
    BackendOptions backend;
    PlanOptions plan;
    const char *output; /* or NULL */
    bool json, quiet;
    const char **words; /* the arguments that are no options */
    int word_count;
    Setting *settings; /* every option, in the order given */
    int setting_count;
} Invocation;

struct Command {
    const char *name;
    const char *arguments;       /* such as "[SCENE] -o FILE" */
    const char *summary;         /* one line */
    const char *description;     /* a paragraph or two, not wrapped */
    const char *const *examples; /* whole command lines, NULL-terminated */
    int rank;                    /* commands are listed by rising rank; below 0, not at all */
    unsigned takes;
    const OptionInfo *options; /* its own, ended by one without a name; may be NULL */

    /* On false the error is printed, and its kind gives the exit status. */
    bool (*run)(Invocation *call, Error *error);
};

int command_count(void);
const Command *command_at(int index); /* by rank */
const Command *command_find(const char *name);

/* Every option that a command takes, in the order of its help; NULL past the last. */
const OptionInfo *command_option(const Command *command, int index);

/* The last value given for an option, or NULL. */
const char *call_value(const Invocation *call, const char *name);

/* Each leaves `*value` alone where the option was not given, and names it in a refusal. */
bool call_count(const Invocation *call, const char *name, int64_t low, int64_t high, int64_t *value,
                Error *error);
bool call_real(const Invocation *call, const char *name, double low, double high, double *value,
               Error *error);
bool call_choice(const Invocation *call, const char *name, int *value, Error *error);

/* Warns of what a plan has noted, if anything. */
void print_note(const Plan *plan);
void print_overrun(const Backend *backend);

/* Prints each line of the buffer to standard error as a warning, and frees it. */
void print_warnings(Buffer *warnings);

/* Opens the back end that was asked for, so that its work outlasts a reset: render/recovery.h. */
Backend *call_open_lasting(const Invocation *call, Error *error);

/* The fixture of each format, and loading from text as from a file. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/load.h"
#include "support/folder.h"
#include "support/options.h"

typedef struct Fixture {
    const char *name, *path, *entry;
} Fixture;

static const Fixture fixtures[] = {
    {"a.fatou", FIXTURES "/version-1.fatou", NULL},
    {"a.kfr", FIXTURES "/formats/spiral.kfr", NULL},
    {"a.toml", FIXTURES "/formats/spiral.f3.toml", NULL},
    {"a.toml", FIXTURES "/formats/flat.toml", NULL},
    {"a.par", FIXTURES "/formats/views.par", "Turned"},
    {"a.par", FIXTURES "/formats/views.par", "Dendrite"},
    {"a.xpf", FIXTURES "/formats/rabbit.xpf", NULL},
    {"a.par", FIXTURES "/formats/formula.par", NULL},
    {"a.frm", FIXTURES "/formats/own.frm", "Creep"},
    {"a.xpf", FIXTURES "/formats/user.xpf", NULL},
    {"a.ini", FIXTURES "/formats/drill.ini", NULL},
    {"a.kfp", FIXTURES "/formats/dusk.kfp", NULL},
    {"a.toml", FIXTURES "/formats/colors.toml", NULL},
    {"a.map", FIXTURES "/formats/fire.map", NULL},
    {"a.gpl", FIXTURES "/formats/fire.gpl", NULL},
    {"a.ggr", FIXTURES "/formats/dusk.ggr", NULL},
    {"a.ugr", FIXTURES "/formats/sea.ugr", NULL},
    {"a.csv", FIXTURES "/formats/loop.csv", NULL},
};

/* Initializes the scene, which the caller frees, and drops the file on it. */
static inline Scene opened(const char *path, const char *entry)
{
    Scene scene;
    scene_init(&scene);
    Error error;
    assert_ok(load_any(&scene, path, &(LoadOptions){.entry = entry}, &error), &error);
    return scene;
}

static inline Scene opened_text(const char *name, const char *text)
{
    file_put(name, text, strlen(text));
    return opened(name, NULL);
}

/* Each case is a file's name, its text, and words of the refusal. */
static inline void assert_all_refused(const char *const cases[][3], int count)
{
    Scene scene = test_scene(SETTINGS("radius", "7")), before = test_scene(SETTINGS("radius", "7"));
    for (int i = 0; i < count; i++) {
        file_put(cases[i][0], cases[i][1], strlen(cases[i][1]));
        Error error;
        assert_refused(load_any(&scene, cases[i][0], NULL, &error), &error, cases[i][2]);
        assert_same_scene(&scene, &before);
    }
    scene_free(&scene);
    scene_free(&before);
}

/* Each case is a file's name, its text, an option, and the value that the file gives it. */
static inline void assert_all_give(const char *const cases[][4], int count)
{
    for (int i = 0; i < count; i++) {
        Scene scene = opened_text(cases[i][0], cases[i][1]);
        assert_option(&scene, cases[i][2], cases[i][3]);
        scene_free(&scene);
    }
}

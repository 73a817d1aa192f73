#include "explorer/model/palettes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "color/coloring.h"
#include "explorer/model/shelf.h"
#include "scene/palette.h"

static const char FOLDER[] = "palettes";

/* Of two that are the same, the cycle would never get past one. */
static void append(Palettes *palettes, const char *name, const char *text)
{
    for (int k = 0; k < palettes->count; k++)
        if (strcmp(palettes->entries[k].text, text) == 0)
            return;
    palettes->entries =
        reallocate(palettes->entries, (size_t)palettes->count + 1, sizeof(NamedPalette));
    palettes->entries[palettes->count++] = (NamedPalette){duplicate(name), duplicate(text)};
}

void palettes_read(Palettes *palettes)
{
    palettes_free(palettes);
    for (const char *const *name = palette_names; *name; name++)
        append(palettes, *name, *name);
    Shelf shelf = {.folder = FOLDER};
    shelf_read(&shelf);
    for (int k = 0; k < shelf.count; k++) {
        Scene scene;
        scene_init(&scene);
        Error ignored;
        if (shelf_load(&shelf, shelf.items[k].name, &scene, &ignored) && scene.palette)
            append(palettes, shelf.items[k].name, scene.palette);
        scene_free(&scene);
    }
    shelf_free(&shelf);
}

void palettes_free(Palettes *palettes)
{
    for (int k = 0; k < palettes->count; k++) {
        free(palettes->entries[k].name);
        free(palettes->entries[k].text);
    }
    free(palettes->entries);
    palettes->entries = NULL;
    palettes->count = 0;
}

int palettes_find(const Palettes *palettes, const Scene *scene)
{
    int index = palettes->count - 1;
    while (index >= 0 && strcmp(palettes->entries[index].text, coloring_palette(scene)) != 0)
        index--;
    return index;
}

bool palettes_add(Palettes *palettes, const char *name, const Scene *scene, Error *error)
{
    const int known = palettes_find(palettes, scene);
    if (known >= 0)
        return fail_input(error, "this palette is kept already, as '%s'",
                          excerpt(palettes->entries[known].name).text);
    Shelf shelf = {.folder = FOLDER};
    Scene plain;
    scene_init(&plain);
    const bool ok = scene_set(&plain, "palette", coloring_palette(scene), error) &&
                    shelf_add(&shelf, name, &plain, error);
    scene_free(&plain);
    shelf_free(&shelf);
    palettes_read(palettes);
    return ok;
}

#include "explorer/model/shelf.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "explorer/model/paths.h"
#include "io/load.h"

static const char EXTENSION[] = ".fatou";

/* Of a scene, or of the folder for NULL; to free. */
static char *path_of(const Shelf *shelf, const char *within, const char *name, Error *error)
{
    if (name && (!*name || *name == '.' || strchr(name, '/'))) {
        error_set(error, ERROR_INPUT, "it needs a name, with no / and no leading dot");
        return NULL;
    }
    Buffer rest = {0};
    buffer_printf(&rest, "%s/%s%s%s", shelf->folder, within, name ? name : "",
                  name ? EXTENSION : "");
    char *path = own_path(HOME_DATA, rest.text, error);
    buffer_free(&rest);
    return path;
}

static char *claim(const Shelf *shelf, const char *within, const char *name, Error *error)
{
    char *wanted = path_of(shelf, within, name, error);
    if (!wanted)
        return NULL;
    make_parents(wanted);
    char *path = claim_path(wanted, error);
    free(wanted);
    return path;
}

/* The name that a file stands for, to free; or NULL. */
static char *name_of(const char *file)
{
    const char *dot = strrchr(file, '.');
    if (!dot || strcmp(dot, EXTENSION) != 0)
        return NULL;
    char *name = duplicate(file);
    name[dot - file] = '\0';
    return name;
}

static int compare_items(const void *a, const void *b)
{
    return strverscmp(((const Kept *)a)->name, ((const Kept *)b)->name);
}

void shelf_read(Shelf *shelf)
{
    shelf_free(shelf);
    Error ignored; /* there is no folder until something is kept */
    Listing listing = {0};
    char *path = path_of(shelf, "", NULL, &ignored);
    if (path && listing_read(&listing, path, &ignored)) {
        shelf->items = allocate((size_t)listing.count + 1, sizeof *shelf->items);
        for (int i = 0; i < listing.count; i++)
            if ((shelf->items[shelf->count].name = name_of(listing.names[i])))
                shelf->count++;
        qsort(shelf->items, (size_t)shelf->count, sizeof *shelf->items, compare_items);
    }
    listing_free(&listing);
    free(path);
}

void shelf_free(Shelf *shelf)
{
    for (int i = 0; i < shelf->count; i++) {
        free(shelf->items[i].name);
        free(shelf->items[i].removed_to);
    }
    free(shelf->items);
    shelf->items = NULL;
    shelf->count = 0;
}

bool shelf_add(Shelf *shelf, const char *name, const Scene *scene, Error *error)
{
    char *path = claim(shelf, "", name, error);
    const bool ok = path && save_scene(scene, path, NULL, error);
    if (path && !ok)
        unlink(path);
    free(path);
    shelf_read(shelf);
    return ok;
}

bool shelf_load(const Shelf *shelf, const char *name, Scene *scene, Error *error)
{
    char *path = path_of(shelf, "", name, error);
    const bool ok = path && load_scene(scene, path, NULL, error);
    free(path);
    return ok;
}

/* Onto a claimed name, which is given up on failure. */
static bool move_file(const char *from, const char *to, Error *error)
{
    if (rename(from, to) == 0)
        return true;
    error_set(error, ERROR_RUN, "cannot move '%s': %s", excerpt(from).text, strerror(errno));
    unlink(to);
    return false;
}

bool shelf_remove(Shelf *shelf, int index, Error *error)
{
    Kept *item = &shelf->items[index];
    char *from = path_of(shelf, "", item->name, error);
    char *to = from ? claim(shelf, "deleted/", item->name, error) : NULL;
    const bool ok = to && move_file(from, to, error);
    if (ok)
        item->removed_to = to;
    else
        free(to);
    free(from);
    return ok;
}

bool shelf_restore(Shelf *shelf, int index, Error *error)
{
    Kept *item = &shelf->items[index];
    char *to = claim(shelf, "", item->name, error);
    const bool ok = to && move_file(item->removed_to, to, error);
    if (ok) {
        free(item->name);
        free(item->removed_to);
        *item = (Kept){name_of(strrchr(to, '/') + 1), NULL};
    }
    free(to);
    return ok;
}

#include "explorer/model/paths.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "io/output.h"

enum { LONGEST_ENDING = 5 };

char *own_path(Home home, const char *name, Error *error)
{
    const char *variable = home == HOME_DATA ? "XDG_DATA_HOME" : "XDG_STATE_HOME";
    const char *given = getenv(variable), *user = getenv("HOME");
    Buffer path = {0};
    if (given && given[0] == '/')
        buffer_printf(&path, "%s/fatou/%s", given, name);
    else if (user && *user)
        buffer_printf(&path, "%s/.local/%s/fatou/%s", user, home == HOME_DATA ? "share" : "state",
                      name);
    else
        error_set(error, ERROR_RUN, "neither HOME nor %s is set", variable);
    return path.text;
}

void make_parents(const char *path)
{
    char *copy = duplicate(path);
    for (char *slash = strchr(copy + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(copy, 0700);
        *slash = '/';
    }
    free(copy);
}

char *expand_path(const char *path)
{
    const char *user = getenv("HOME");
    const bool expands = user && path[0] == '~' && (path[1] == '/' || path[1] == '\0');
    Buffer text = {0};
    buffer_printf(&text, "%s%s", expands ? user : "", path + expands);
    return buffer_take(&text);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *claim_path(const char *path, Error *error)
{
    const char *slash = strrchr(path, '/'), *dot = strrchr(slash ? slash : path, '.');
    const char *extension = dot ? dot : "";
    for (int number = 1;; number++) {
        Buffer name = {0};
        buffer_add_bytes(&name, path, strlen(path) - strlen(extension));
        if (number > 1)
            buffer_printf(&name, "-%d", number);
        buffer_add(&name, extension);
        const int file = open(name.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        const int cause = errno;
        if (file >= 0) {
            close(file);
            return buffer_take(&name);
        }
        buffer_free(&name);
        if (cause != EEXIST) {
            error_set(error, ERROR_INPUT, "cannot write '%s': %s", excerpt(path).text,
                      strerror(cause));
            return NULL;
        }
    }
}

/* Such as ".jpg", but not the end of "zoom 1.5" or of "Mr. Smith". */
static const char *ending_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    if (!dot || !isalpha((unsigned char)dot[1]) || strlen(dot + 1) > LONGEST_ENDING)
        return NULL;
    for (const char *at = dot + 1; *at; at++)
        if (!isalnum((unsigned char)*at))
            return NULL;
    return dot;
}

char *claim_typed(const char *typed, const char *stem, const char *const *endings, Error *error)
{
    Buffer path = {0}, known = {0};
    char *expanded = expand_path(typed), *claimed = NULL;
    const size_t length = strlen(expanded);
    const bool slashed = length == 0 || expanded[length - 1] == '/';
    const bool nameless = slashed || is_folder(expanded);
    buffer_printf(&path, "%s%s%s", expanded, nameless && !slashed ? "/" : "", nameless ? stem : "");
    if (!ending_of(path.text))
        buffer_add(&path, endings[0]);
    bool fits = false;
    for (int i = 0; endings[i]; i++) {
        fits = fits || path_has_extension(path.text, endings[i]);
        buffer_printf(&known, "%s%s", i == 0 ? "" : endings[i + 1] ? ", " : " or ", endings[i]);
    }
    if (fits)
        claimed = claim_path(path.text, error);
    else
        error_set(error, ERROR_INPUT, "cannot write this as '%s': the ending must be %s",
                  ending_of(path.text), known.text);
    buffer_free(&known);
    buffer_free(&path);
    free(expanded);
    return claimed;
}

static int compare_names(const void *a, const void *b)
{
    const char *one = *(char *const *)a, *other = *(char *const *)b;
    const int order = !strchr(one, '/') - !strchr(other, '/');
    return order ? order : strverscmp(one, other);
}

bool listing_read(Listing *listing, const char *folder, Error *error)
{
    listing_free(listing);
    DIR *entries = opendir(folder);
    if (!entries)
        return fail_input(error, "cannot read '%s': %s", excerpt(folder).text, strerror(errno));
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (entry->d_name[0] == '.')
            continue;
        struct stat status;
        const bool within =
            fstatat(dirfd(entries), entry->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode);
        Buffer name = {0};
        buffer_printf(&name, "%s%s", entry->d_name, within ? "/" : "");
        listing->names = reallocate(listing->names, (size_t)listing->count + 1, sizeof(char *));
        listing->names[listing->count++] = buffer_take(&name);
    }
    closedir(entries);
    if (listing->names)
        qsort(listing->names, (size_t)listing->count, sizeof(char *), compare_names);
    return true;
}

void listing_free(Listing *listing)
{
    for (int i = 0; i < listing->count; i++)
        free(listing->names[i]);
    free(listing->names);
    listing->names = NULL;
    listing->count = 0;
}

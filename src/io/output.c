#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"

enum { MAX_LINKS = 40, MAX_WATCHED = 64, NAME_ATTEMPTS = 100, TAG_DIGITS = 8, NAME_KEPT = 200 };

/* The first names are always the same, so that what a killed run left is found without a search. */
enum { FIXED_TAGS = 4 };

enum { PIPE_BYTES = 1 << 20 };

/* The temporary file of NAME is .NAME.TAG.fatou-tmp */
static const char suffix[] = ".fatou-tmp";

struct Output {
    int descriptor;
    char *name;      /* as the user gave it */
    char *target;    /* with links followed; NULL for a stream */
    char *temporary; /* NULL for a stream */
};

/* Global because a signal handler takes no argument. */
static const char *_Atomic temporaries[MAX_WATCHED], *_Atomic placeholders[MAX_WATCHED];

/* In the first place of the list that holds `from`. Free places hold NULL. */
static void exchange(const char *_Atomic *list, const char *from, const char *to)
{
    for (int i = 0; i < MAX_WATCHED; i++) {
        const char *expected = from;
        if (atomic_compare_exchange_strong(&list[i], &expected, to))
            return;
    }
}

static void watch(const char *temporary)
{
    exchange(temporaries, NULL, temporary);
}

static void unwatch(const char *temporary)
{
    exchange(temporaries, temporary, NULL);
}

void output_watch_placeholder(const char *path)
{
    exchange(placeholders, NULL, path);
}

void output_unwatch_placeholder(const char *path)
{
    exchange(placeholders, path, NULL);
}

void output_remove_temporaries(void)
{
    for (int i = 0; i < MAX_WATCHED; i++) {
        const char *temporary = temporaries[i], *placeholder = placeholders[i];
        struct stat file;
        if (temporary)
            unlink(temporary);
        if (placeholder && stat(placeholder, &file) == 0 && file.st_size == 0)
            unlink(placeholder);
    }
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Unlike realpath, this follows a link to a file that does not exist yet. */
static char *follow_links(const char *path)
{
    char *current = duplicate(path);
    for (int depth = 0; depth < MAX_LINKS; depth++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(current, link, sizeof link);
        if (length <= 0)
            break;
        Buffer next = {0};
        buffer_add_bytes(&next, current, link[0] == '/' ? 0 : (size_t)folder_length(current));
        buffer_add_bytes(&next, link, (size_t)length);
        free(current);
        current = buffer_take(&next);
    }
    return current;
}

static char *temporary_name(const Output *output, uint32_t tag)
{
    const int folder = folder_length(output->target);
    Buffer name = {0};
    buffer_printf(&name, "%.*s.%.*s.%0*x%s", folder, output->target, NAME_KEPT,
                  output->target + folder, TAG_DIGITS, tag, suffix);
    return buffer_take(&name);
}

static bool is_named(int descriptor, const char *path)
{
    struct stat own, named;
    return fstat(descriptor, &own) == 0 && lstat(path, &named) == 0 && own.st_dev == named.st_dev &&
           own.st_ino == named.st_ino;
}

/* A writer holds a lock on its file, which ends with it. */
static void remove_leftovers(const Output *output)
{
    for (uint32_t tag = 0; tag < FIXED_TAGS; tag++) {
        char *name = temporary_name(output, tag);
        const int descriptor = open(name, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
        if (descriptor >= 0) {
            if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 && is_named(descriptor, name))
                unlink(name);
            close(descriptor);
        }
        free(name);
    }
}

/* EEXIST also where another writer took it for a leftover before it was locked. */
static int create_locked(const char *name)
{
    const int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return -1;
    const bool contested = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!contested && is_named(descriptor, name))
        return descriptor;
    close(descriptor);
    errno = EEXIST;
    return -1;
}

static int create_temporary(Output *output)
{
    remove_leftovers(output);
    const uint32_t moment = (uint32_t)(uint64_t)(clock_seconds() * 1e9);
    for (uint32_t attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *name = temporary_name(output, attempt < FIXED_TAGS
                                                ? attempt
                                                : random_bits((uint32_t)getpid(), moment, attempt));
        const int descriptor = create_locked(name), cause = errno;
        if (descriptor >= 0) {
            output->temporary = name;
            watch(name);
            return descriptor;
        }
        free(name);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return -1;
}

char *output_leftover_target(const char *name)
{
    const size_t length = strlen(name), tail = 1 + TAG_DIGITS + strlen(suffix);
    if (name[0] != '.' || length <= 1 + tail || !path_has_extension(name, suffix))
        return NULL;
    char *target = duplicate(name + 1);
    target[length - 1 - tail] = '\0';
    return target;
}

bool path_is_standard_output(const char *path)
{
    struct stat file, standard;
    return strcmp(path, "-") == 0 ||
           (stat(path, &file) == 0 && !S_ISCHR(file.st_mode) &&
            fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file.st_dev &&
            standard.st_ino == file.st_ino);
}

/* Only root may give a file away; its group can still be kept by any member. */
static void keep_ownership(int descriptor, const struct stat *old)
{
    const bool group_kept = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    const mode_t others_as_group = (old->st_mode & 0707) | (old->st_mode & 07) << 3;
    fchmod(descriptor, group_kept ? old->st_mode & 0777 : others_as_group);
}

/* -1 with errno set on failure. */
static int open_target(Output *output, const char *path)
{
    if (path_is_standard_output(path))
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !path[folder_length(path)]))
        return -1;
    if (exists && !S_ISREG(old.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (exists && access(path, W_OK) != 0)
        return -1;
    output->target = follow_links(path);
    const int descriptor = create_temporary(output);
    if (descriptor >= 0 && exists)
        keep_ownership(descriptor, &old);
    return descriptor;
}

static void release(Output *output)
{
    if (output->temporary)
        unwatch(output->temporary);
    free(output->temporary);
    free(output->target);
    free(output->name);
    free(output);
}

static bool fail_write(const Output *output, ErrorKind kind, Error *error)
{
    const char *cause = strerror(errno);
    if (strcmp(output->name, "-") == 0)
        error_set(error, kind, "cannot write to standard output: %s", cause);
    else
        error_set(error, kind, "cannot write '%.800s': %s", output->name, cause);
    return false;
}

/* A frame then wakes its reader a few times, not a hundred. Other files refuse, with no harm. */
static void widen_pipe(int descriptor)
{
#ifdef F_SETPIPE_SZ
    if (fcntl(descriptor, F_GETPIPE_SZ) < PIPE_BYTES)
        fcntl(descriptor, F_SETPIPE_SZ, PIPE_BYTES);
#else
    (void)descriptor;
#endif
}

Output *output_open(const char *path, Error *error)
{
    Output *output = allocate(1, sizeof *output);
    output->name = duplicate(path);
    output->descriptor = open_target(output, path);
    if (output->descriptor >= 0) {
        widen_pipe(output->descriptor);
        return output;
    }
    fail_write(output, errno == ENOSPC || errno == EDQUOT ? ERROR_RUN : ERROR_INPUT, error);
    release(output);
    return NULL;
}

bool output_write(Output *output, const void *bytes, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(output->descriptor, (const char *)bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return fail_write(output, ERROR_RUN, error);
    }
    return true;
}

bool output_check(const char *path, Error *error)
{
    Output *trial = output_open(path, error);
    const bool ok = trial != NULL;
    output_discard(trial);
    return ok;
}

int output_descriptor(const Output *output)
{
    return output->descriptor;
}

bool output_commit(Output *output, Error *error)
{
    /* A network file system may report a full disk only on closing. The copy keeps the lock. */
    const int held =
        output->temporary ? fcntl(output->descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
    bool ok = close(output->descriptor) == 0;
    const bool ours = output->temporary && (held < 0 || is_named(held, output->temporary));
    if (output->temporary && !ours)
        errno = ENOENT;
    ok = ok && (!output->temporary || (ours && rename(output->temporary, output->target) == 0));
    if (!ok)
        fail_write(output, ERROR_RUN, error);
    if (!ok && ours)
        unlink(output->temporary);
    release(output);
    if (held >= 0)
        close(held);
    return ok;
}

void output_discard(Output *output)
{
    if (!output)
        return;
    const int descriptor = output->descriptor;
    if (output->temporary && is_named(descriptor, output->temporary))
        unlink(output->temporary);
    release(output);
    close(descriptor);
}

/* Not strcasecmp, which depends on the locale. */
static int ascii_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool path_has_extension(const char *path, const char *extension)
{
    const size_t length = strlen(path), wanted = strlen(extension);
    if (length < wanted)
        return false;
    for (size_t i = 0; i < wanted; i++)
        if (ascii_lower(path[length - wanted + i]) != ascii_lower(extension[i]))
            return false;
    return true;
}

bool path_is_stream(const char *path)
{
    struct stat file;
    return path_is_standard_output(path) ||
           (stat(path, &file) == 0 && !S_ISDIR(file.st_mode) && !S_ISREG(file.st_mode));
}

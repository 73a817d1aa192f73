#include "base/headroom.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The files of a control group, in the two versions of Linux's interface. */
typedef struct GroupFiles {
    const char *controller; /* as /proc/self/cgroup names it */
    const char *mount, *limit, *usage, *caches[2];
} GroupFiles;

static const GroupFiles versions[] = {
    {"::", "", "memory.max", "memory.current", {"inactive_file ", "active_file "}},
    {":memory:",
     "/memory",
     "memory.limit_in_bytes",
     "memory.usage_in_bytes",
     {"total_inactive_file ", "total_active_file "}},
};

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* The number on the first line that begins with `key`. NaN, which fmin ignores, if there is none.
 */
static double read_number(const char *folder, const char *name, const char *key)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return NAN;
    double number = NAN;
    char line[256], *end;
    while (isnan(number) && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) == 0) {
            const double value = (double)strtoll(line + strlen(key), &end, 10);
            number = end > line + strlen(key) ? value : NAN;
        }
    }
    fclose(file);
    return number;
}

/* A group is bound by all those above it, as a batch job's step is by the job. */
static double left_in_group(const char *root, const GroupFiles *files, const char *group)
{
    char folder[PATH_MAX];
    const int top = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s", root, files->mount);
    if (top + strlen(group) >= sizeof folder)
        return NAN;
    memcpy(folder + top, group, strlen(group) + 1);
    double left = NAN;
    for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        double own = read_number(folder, files->limit, "") - read_number(folder, files->usage, "");
        for (int k = 0; k < 2 && !isnan(own); k++)
            own += fmax(read_number(folder, "memory.stat", files->caches[k]), 0);
        left = fmin(left, own);
    }
    return left;
}

static double left_in_groups(const char *root)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return NAN;
    double left = NAN;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        for (const GroupFiles *files = versions; files < versions + 2; files++) {
            const char *found = strstr(line, files->controller);
            if (found)
                left = fmin(left, left_in_group(root, files, found + strlen(files->controller)));
        }
    }
    fclose(file);
    return left;
}

static double left_under_limit(const char *root, int resource, const char *key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return NAN;
    return (double)limit.rlim_cur - 1024 * fmax(read_number(root, "proc/self/status", key), 0);
}

double headroom_under(const char *root)
{
    double left = 1024 * read_number(root, "proc/meminfo", "MemAvailable:");
    if (isnan(left))
        left = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 2;
    left = fmin(left, left_in_groups(root));
    left = fmin(left, left_under_limit(root, RLIMIT_AS, "VmSize:"));
    return fmax(fmin(left, left_under_limit(root, RLIMIT_DATA, "VmData:")), 0);
}

double headroom(void)
{
    return headroom_under("");
}

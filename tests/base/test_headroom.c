/* The memory that is left, read from imitations of Linux's files. */
#include <string.h>
#include <sys/stat.h>

#include "base/headroom.h"
#include "support/check.h"
#include "support/folder.h"

static void put(const char *path, const char *text)
{
    char folder[200];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        memcpy(folder, path, (size_t)(slash - path));
        folder[slash - path] = '\0';
        mkdir(folder, 0700);
    }
    file_put(path, text, strlen(text));
}

static void the_tightest_group_binds(UNUSED_STATE)
{
    put("proc/meminfo", "MemTotal:  9000 kB\nMemFree:  10 kB\nMemAvailable:    5000 kB\n");
    assert_near(headroom_under("."), 5000 * 1024, 0);

    put("proc/self/cgroup", "0::/job/step\n");
    put("sys/fs/cgroup/job/step/memory.max", "max\n");
    put("sys/fs/cgroup/job/step/memory.current", "100\n");
    assert_near(headroom_under("."), 5000 * 1024, 0);
    put("sys/fs/cgroup/job/memory.max", "9000\n");
    put("sys/fs/cgroup/job/memory.current", "8000\n");
    put("sys/fs/cgroup/job/memory.stat", "anon 7000\ninactive_file 300\nactive_file 20\n");
    assert_near(headroom_under("."), 1320, 0);

    /* A container sees its own group at the top. */
    put("sys/fs/cgroup/memory.max", "700\n");
    put("sys/fs/cgroup/memory.current", "200\n");
    assert_near(headroom_under("."), 500, 0);

    put("proc/self/cgroup", "5:cpu:/\n4:memory:/job\n");
    put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4000\n");
    put("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n");
    assert_near(headroom_under("."), 3000, 0);
}

static void without_the_files_it_is_a_share_of_the_machine(UNUSED_STATE)
{
    assert_true(headroom_under(".") > 1e8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(the_tightest_group_binds),
        folder_test(without_the_files_it_is_a_share_of_the_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

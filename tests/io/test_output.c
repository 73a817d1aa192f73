#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/output.h"
#include "io/sequence.h"
#include "support/check.h"
#include "support/folder.h"

static Output *begin(const char *path, const char *text)
{
    Error error;
    Output *output = output_open(path, &error);
    assert_ok(output && output_write(output, text, strlen(text), &error), &error);
    return output;
}

static void save(const char *path, const char *text)
{
    Error error;
    assert_ok(output_commit(begin(path, text), &error), &error);
}

static void assert_holds(const char *path, const char *text)
{
    char *got = file_get(path, NULL);
    assert_string_equal(got, text);
    free(got);
}

static mode_t mode_of(const char *path)
{
    struct stat file;
    assert_int_equal(lstat(path, &file), 0);
    return file.st_mode;
}

static void the_old_file_stands_until_the_commit(UNUSED_STATE)
{
    Error error;
    save("a", "old");
    output_discard(begin("a", "discarded"));
    Output *output = begin("a", "new");
    assert_holds("a", "old");
    assert_ok(output_commit(output, &error), &error);
    assert_holds("a", "new");
    assert_int_equal(folder_entries(), 1);
}

static void a_failed_write_damages_nothing(UNUSED_STATE)
{
    Error error;
    struct rlimit usual;
    save("a", "old");
    Output *output = begin("a", "");
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    const bool written = output_write(output, "too long", 8, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    output_discard(output);
    assert_false(written);
    assert_int_equal(error.kind, ERROR_RUN);
    assert_holds("a", "old");
    assert_int_equal(folder_entries(), 1);
}

static void a_signal_removes_every_temporary(UNUSED_STATE)
{
    Output *one = begin("a", "1"), *other = begin("b", "2");
    assert_int_equal(folder_entries(), 2);
    output_remove_temporaries();
    assert_int_equal(folder_entries(), 0);
    output_discard(one);
    output_discard(other);
}

static void permissions_follow_the_umask_or_the_old_file(UNUSED_STATE)
{
    const mode_t usual = umask(027);
    save("a", "");
    assert_int_equal(mode_of("a") & 0777, 0640);
    chmod("a", 0604);
    save("a", "");
    assert_int_equal(mode_of("a") & 0777, 0604);
    umask(usual);
}

static void links_are_followed_even_to_a_new_file(UNUSED_STATE)
{
    assert_int_equal(
        mkdir("inner", 0777) || symlink("real", "inner/near") || symlink("inner/near", "far"), 0);
    save("far", "first");
    save("far", "second");
    assert_holds("inner/real", "second");
    assert_true(S_ISLNK(mode_of("far")) && S_ISLNK(mode_of("inner/near")));
}

static void a_pipe_is_written_in_place(UNUSED_STATE)
{
    char got[8] = {0};
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reader = open("pipe", O_RDONLY | O_NONBLOCK);
    save("pipe", "through");
    assert_int_equal(read(reader, got, sizeof got), 7);
    close(reader);
    assert_string_equal(got, "through");
    assert_true(S_ISFIFO(mode_of("pipe")) && path_is_stream("pipe") && path_is_stream("/dev/null"));
}

static void the_longest_name_can_be_written(UNUSED_STATE)
{
    char name[NAME_MAX + 1] = {0};
    memset(name, '%', NAME_MAX);
    save(name, "long");
    assert_holds(name, "long");
}

static void impossible_targets_are_refused_by_name(UNUSED_STATE)
{
    Error error;
    assert_int_equal(mkdir("folder", 0777) || symlink("loop", "loop"), 0);
    assert_refused(output_open("none/a.png", &error), &error, "'none/a.png'");
    assert_refused(output_open("folder", &error), &error, "'folder'");
    assert_refused(output_open("new/", &error), &error, "'new/'");
    assert_refused(output_open("loop", &error), &error, "'loop'");
    assert_refused(output_open("", &error), &error, "''");
    assert_int_equal(folder_entries(), 2);
}

static void only_the_last_number_of_a_name_counts(UNUSED_STATE)
{
    Sequence sequence;
    assert_false(sequence_parse(&sequence, "%05d/100%.png"));
    assert_false(sequence_parse(&sequence, "%s%n%5.png"));
    assert_true(sequence_parse(&sequence, "50%d/%s %d-%03d%.png"));
    char *path = sequence_path(&sequence, 7);
    assert_string_equal(path, "50%d/%s %d-007%.png");
    assert_int_equal(sequence_index(&sequence, "%s %d-007%.png"), 7);
    assert_int_equal(sequence_index(&sequence, "%s %d-1234%.png"), 1234);
    assert_int_equal(sequence_index(&sequence, "%s %d-07%.png"), -1);
    assert_int_equal(sequence_index(&sequence, "%s %d--07%.png"), -1);
    assert_int_equal(sequence_index(&sequence, "x"), -1);
    free(path);
    sequence_free(&sequence);
}

static void what_a_killed_writer_left_goes_and_a_live_one_stays(UNUSED_STATE)
{
    Error error;
    Output *live = begin("a", "live");
    const pid_t child = fork();
    if (child == 0) {
        begin("a", "killed");
        raise(SIGKILL);
    }
    assert_int_equal(waitpid(child, NULL, 0), child);
    assert_int_equal(access(".a.00000001.fatou-tmp", F_OK), 0);
    save("a", "next");
    assert_int_not_equal(access(".a.00000001.fatou-tmp", F_OK), 0);
    assert_holds("a", "next");
    assert_ok(output_commit(live, &error), &error);
    assert_holds("a", "live");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(the_old_file_stands_until_the_commit),
        folder_test(what_a_killed_writer_left_goes_and_a_live_one_stays),
        folder_test(a_failed_write_damages_nothing),
        folder_test(a_signal_removes_every_temporary),
        folder_test(permissions_follow_the_umask_or_the_old_file),
        folder_test(links_are_followed_even_to_a_new_file),
        folder_test(a_pipe_is_written_in_place),
        folder_test(the_longest_name_can_be_written),
        folder_test(impossible_targets_are_refused_by_name),
        cmocka_unit_test(only_the_last_number_of_a_name_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

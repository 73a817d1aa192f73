#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/thread.h"
#include "cli/arguments.h"
#include "cli/help.h"
#include "io/output.h"

static void on_signal(int number)
{
    output_remove_temporaries();
    raise(number);
}

static void handle_signals(void)
{
    static const int ending[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (int i = 0; i < COUNT_OF(ending); i++) {
        struct sigaction old;
        sigaction(ending[i], NULL, &old);
        if (old.sa_handler != SIG_IGN) /* as under nohup */
            sigaction(ending[i],
                      &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESETHAND}, NULL);
    }
    /* A closed pipe or a file-size limit then fails a write, which is reported and cleaned up. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool run(int count, char *const *words, Error *error)
{
    if (count > 0 && strcmp(words[0], "--version") == 0) {
        puts("fatou " FATOU_VERSION);
        return true;
    }
    const bool asks_help = count > 0 && strcmp(words[0], "help") == 0;
    const bool names_command = count > asks_help && command_find(words[asks_help]);
    Invocation call;
    bool ok = arguments_parse(&call, count - asks_help, words + asks_help, error);
    if (ok && !asks_help && !call_value(&call, "help"))
        ok = arguments_apply(&call, error) && call.command->run(&call, error);
    else if (ok && names_command)
        help_command(call.command);
    else if (ok)
        help_overview();
    arguments_free(&call);
    return ok;
}

int main(int argc, char **argv)
{
    Error error = {0};
    handle_signals();
    threads_allow_abandoning();
    bool ok = run(argc - 1, argv + 1, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok && errno != EPIPE)
        ok = fail_run(&error, "cannot write to standard output: %s", strerror(errno));
    if (!ok)
        fprintf(stderr, "fatou: %s\n", error.message);
    const int status = ok ? 0 : error.kind == ERROR_INPUT ? 2 : 1;
    if (threads_abandoned()) {
        output_remove_temporaries();
        _exit(status);
    }
    return status;
}

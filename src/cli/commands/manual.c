#include "cli/manual/manual.h"

#include "number/number.h"

static bool run(Invocation *call, Error *error)
{
    static const char *const kinds[] = {"man", "bash", "zsh", "fish", NULL};
    static void (*const writers[])(Buffer *) = {write_man_page, write_bash_completion,
                                                write_zsh_completion, write_fish_completion};
    int kind;
    if (call->word_count != 1)
        return fail_input(error, "name one of man, bash, zsh, fish");
    if (!parse_choice(call->words[0], kinds, &kind, error))
        return false;
    Buffer text = {0};
    writers[kind](&text);
    const bool ok = save_text(call->output ? call->output : "-", text.text, error);
    buffer_free(&text);
    return ok;
}

const Command command_manual = {
    .name = "manual",
    .arguments = "man|bash|zsh|fish",
    .summary = "Write the man page or a shell's completion",
    .description = "Writes the man page or a shell's completion. The build runs it.",
    .rank = -1,
    .takes = TAKES_WORDS | TAKES_OUTPUT,
    .run = run,
};

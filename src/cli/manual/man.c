#include <string.h>

#include "cli/manual/manual.h"
#include "scene/presets.h"

/* Text as roff must have it, so that what a reader copies from the page works in a shell. */
static void add_text(Buffer *page, const char *text)
{
    static const char special[] = "\\-'`^~\"\n";
    static const char *const forms[] = {"\\e",   "\\-",   "\\(aq", "\\(ga",
                                        "\\(ha", "\\(ti", "\\(dq", "\n.br\n\\&"};
    buffer_add(page, "\\&");
    for (; *text; text++) {
        const char *found = strchr(special, *text);
        if (found)
            buffer_add(page, forms[found - special]);
        else
            buffer_add_bytes(page, text, 1);
    }
}

static void add_line(Buffer *page, const char *text)
{
    add_text(page, text);
    buffer_add(page, "\n");
}

static void add_option(Buffer *page, const OptionInfo *option)
{
    buffer_add(page, ".TP\n\\fB");
    if (option->letter)
        buffer_printf(page, "\\-%c, ", option->letter);
    buffer_add(page, "\\-\\-");
    add_text(page, option->name);
    buffer_add(page, option->value ? " \\fI" : "");
    add_text(page, option->value ? option->value : "");
    buffer_add(page, "\\fR\n");
    add_line(page, option->help);
}

static void add_command(Buffer *page, const Command *command)
{
    buffer_printf(page, ".SS fatou %s ", command->name);
    add_line(page, command->arguments);
    add_line(page, command->description);
    for (const OptionInfo *own = command->options; own && own->name; own++)
        add_option(page, own);
    buffer_add(page, command->examples ? ".PP\n.EX\n" : "");
    for (int i = 0; command->examples && command->examples[i]; i++)
        add_line(page, command->examples[i]);
    buffer_add(page, command->examples ? ".EE\n" : "");
}

/* Those of a command that takes every shared option. */
static void add_shared_options(Buffer *page)
{
    const Command all = {.takes = TAKES_SCENE | TAKES_BACKEND | TAKES_TUNING | TAKES_OUTPUT};
    const char *heading = "Options";
    const OptionInfo *option;
    for (int i = 0; (option = command_option(&all, i)); i++) {
        if (strcmp(option->group, heading) != 0)
            buffer_printf(page, ".SS %s\n", option->group);
        heading = option->group;
        add_option(page, option);
    }
}

void write_man_page(Buffer *page)
{
    buffer_add(page, ".TH FATOU 1 \"\" \"fatou " FATOU_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
                     ".SH NAME\nfatou \\- draw and explore Mandelbrot, Julia and Newton fractals\n"
                     ".SH SYNOPSIS\n.B fatou\n[\\fICOMMAND\\fR] [\\fISCENE\\fR] [\\fIOPTIONS\\fR]\n"
                     ".SH DESCRIPTION\n");
    add_line(page, "Without a command, fatou opens the explorer. SCENE is a preset's name, a "
                   ".fatou file, a PNG that fatou wrote, or a location "
                   "of another program (.kfr, .toml, .ini, .par, .frm, .xpf, or in a PNG or JPEG); "
                   "options override it. A .fatou "
                   "file is lines of 'key = value', named as the "
                   "options are. A complex number Z is written -0.8+0.156i or -0.8,0.156.");
    buffer_add(page, ".SH COMMANDS\n");
    for (int i = 0; listed_command(i); i++)
        add_command(page, listed_command(i));
    buffer_add(page, ".SH OPTIONS\n");
    add_line(page, "'fatou COMMAND --help' lists those that a command takes.");
    add_shared_options(page);
    buffer_add(page, ".SH PRESETS\n");
    for (int i = 0; i < preset_count(); i++) {
        buffer_add(page, ".TP\n.B ");
        add_line(page, preset_at(i)->name);
        add_line(page, preset_at(i)->summary);
    }
    buffer_add(
        page,
        ".SH EXIT STATUS\n.TP\n0\nDone.\n.TP\n1\nFailed while running, or a comparison disagreed.\n"
        ".TP\n2\nBad usage or input.\n"
        ".SH SEE ALSO\nThe manual in\n.IR share/doc/fatou/docs ,\nunder the prefix that fatou is "
        "installed in.\n");
}

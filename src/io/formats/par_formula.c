/* Finds the formula that an entry names: in the .par itself, or in a .frm file near it. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/entries.h"
#include "io/formats/par.h"
#include "io/output.h"

enum { MAX_FILES = 200 };

static char *search_file(const char *path, const char *name)
{
    Text text;
    Error unused;
    if (path_is_stream(path) || !text_read(&text, path, &unused))
        return NULL;
    char *body = find_formula(&text, name);
    text_free(&text);
    return body;
}

/* As Fractint does, where the file that is named does not have it. */
static char *search_folder(const Reader *reader, const char *name)
{
    char *folder = reader_neighbor(reader, ""), *body = NULL;
    Buffer pattern = {0};
    for (const char *at = folder; *at; at++)
        buffer_printf(&pattern, "%s%c", strchr("*?[\\", *at) ? "\\" : "", *at);
    buffer_add(&pattern, "*.[fF][rR][mM]");
    glob_t found = {0};
    const bool any = glob(pattern.text, 0, NULL, &found) == 0;
    for (size_t k = 0; any && !body && k < found.gl_pathc && k < MAX_FILES; k++)
        body = search_file(found.gl_pathv[k], name);
    globfree(&found);
    buffer_free(&pattern);
    free(folder);
    return body;
}

char *read_par_formula(Reader *reader)
{
    const Item *name = reader_find(reader, "formulaname");
    const char *file = reader_text(reader, "formulafile", "fractint.frm");
    if (!name) {
        reader_fail(reader, reader_find(reader, "type")->line, "type=formula needs a formulaname");
        return NULL;
    }
    char *body = find_formula(&reader->text, name->value);
    char *path = body ? NULL : find_companion(reader, file, ".frm", "formula");
    if (path)
        body = search_file(path, name->value);
    if (!body && reader->from_file)
        body = search_folder(reader, name->value);
    if (!body)
        reader_fail(reader, name->line,
                    "the formula '%s' is not in this file, and no .frm file beside it has it; "
                    "put %s there",
                    excerpt(name->value).text, excerpt(file).text);
    free(path);
    return body;
}

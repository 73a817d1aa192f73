#include "io/jpeg.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/text.h"

enum {
    MARK = 0xFF,

    END_OF_IMAGE = 0xD9,
    START_OF_SCAN = 0xDA,
    COMMENT = 0xFE
};

/* Comments stand among the segments before the first scan. False if those are damaged. */
static bool read_segments(FILE *file, Buffer *comment, char *bytes)
{
    while (comment->length >> 20 < TEXT_MAX_MEBIBYTES && getc(file) == MARK) {
        int kind = MARK;
        while (kind == MARK)
            kind = getc(file);
        if (kind == START_OF_SCAN || kind == END_OF_IMAGE)
            return true;
        unsigned char head[2];
        if (fread(head, sizeof head, 1, file) != 1 || (head[0] == 0 && head[1] < sizeof head))
            return false;
        const size_t size = (size_t)(head[0] << 8 | head[1]) - sizeof head;
        if (fread(bytes, 1, size, file) != size)
            return false;
        buffer_add_bytes(comment, bytes, kind == COMMENT ? strnlen(bytes, size) : 0);
    }
    return false;
}

bool jpeg_comment(const char *path, Buffer *comment, Error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail_input(error, "cannot read '%.800s': %s", path, strerror(errno));
    char *bytes = allocate(UINT16_MAX, 1);
    const bool marked = fread(bytes, 2, 1, file) == 1 && memcmp(bytes, "\xFF\xD8", 2) == 0;
    const bool whole = marked && read_segments(file, comment, bytes);
    free(bytes);
    fclose(file);
    return whole || fail_input(error, "'%.800s' is %s JPEG", path, marked ? "a damaged" : "not a");
}

#include "io/npy.h"

#include <assert.h>
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/output.h"

enum { HEADER_SIZE = 128, PREAMBLE_SIZE = 10, BUFFER_BYTES = 1 << 17 };

struct NpyWriter {
    Output *output;
    FieldKind kind;
    int width, rows_to_come;
    size_t used;
    uint8_t bytes[BUFFER_BYTES];
};

static bool write_header(const NpyWriter *writer, Error *error)
{
    char header[HEADER_SIZE] = "\x93NUMPY\x01";
    header[8] = HEADER_SIZE - PREAMBLE_SIZE;
    char *text = header + PREAMBLE_SIZE;
    const int length = snprintf(text, HEADER_SIZE - PREAMBLE_SIZE,
                                "{'descr': '%c%s', 'fortran_order': False, 'shape': (%d, %d), }",
                                BYTE_ORDER == LITTLE_ENDIAN ? '<' : '>', field_type(writer->kind),
                                writer->rows_to_come, writer->width);
    memset(text + length, ' ', (size_t)(HEADER_SIZE - PREAMBLE_SIZE - length));
    header[HEADER_SIZE - 1] = '\n';
    return output_write(writer->output, header, sizeof header, error);
}

NpyWriter *npy_open(const char *path, FieldKind kind, int width, int height, Error *error)
{
    Output *output = output_open(path, error);
    if (!output)
        return NULL;
    NpyWriter *writer = allocate(1, sizeof *writer);
    writer->output = output;
    writer->kind = kind;
    writer->width = width;
    writer->rows_to_come = height;
    if (write_header(writer, error))
        return writer;
    npy_discard(writer);
    return NULL;
}

static bool flush(NpyWriter *writer, Error *error)
{
    const size_t size = writer->used;
    writer->used = 0;
    return output_write(writer->output, writer->bytes, size, error);
}

bool npy_write(void *writer, const Field *strip, Error *error)
{
    NpyWriter *npy = writer;
    assert(strip->width == npy->width && strip->height <= npy->rows_to_come);
    npy->rows_to_come -= strip->height;
    for (int y = 0; y < strip->height; y++)
        for (int x = 0; x < strip->width; x++) {
            npy->used += field_store(npy->kind, field_get(strip, x, y), npy->bytes + npy->used);
            if (npy->used == BUFFER_BYTES && !flush(npy, error))
                return false;
        }
    return flush(npy, error);
}

bool npy_commit(NpyWriter *writer, Error *error)
{
    assert(writer->rows_to_come == 0);
    const bool ok = output_commit(writer->output, error);
    free(writer);
    return ok;
}

void npy_discard(NpyWriter *writer)
{
    if (writer)
        output_discard(writer->output);
    free(writer);
}

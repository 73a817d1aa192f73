#include "io/npy.h"

#include <assert.h>
#include <endian.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/output.h"

enum { HEADER_SIZE = 128, PREAMBLE_SIZE = 10, BUFFER_WORDS = 1 << 15 };

const char *const field_names[] = {"count", "smooth", "distance",   "root",
                                   "final", "period", "multiplier", NULL};

static const char *const types[] = {"<i4", "<f8", "<f4", "<i4", "<c8", "<i4", "<c8"};

struct NpyWriter {
    Output *output;
    FieldKind kind;
    int width, rows_to_come;
    size_t used;
    uint32_t words[BUFFER_WORDS];
};

static bool write_header(const NpyWriter *writer, Error *error)
{
    char header[HEADER_SIZE] = "\x93NUMPY\x01";
    header[8] = HEADER_SIZE - PREAMBLE_SIZE;
    char *text = header + PREAMBLE_SIZE;
    const int length = snprintf(text, HEADER_SIZE - PREAMBLE_SIZE,
                                "{'descr': '%s', 'fortran_order': False, 'shape': (%d, %d), }",
                                types[writer->kind], writer->rows_to_come, writer->width);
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

static void put_word(NpyWriter *writer, uint32_t word)
{
    writer->words[writer->used++] = htole32(word);
}

static void put_float(NpyWriter *writer, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_word(writer, bits);
}

static void put_double(NpyWriter *writer, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_word(writer, (uint32_t)bits);
    put_word(writer, (uint32_t)(bits >> 32));
}

static void put_sample(NpyWriter *writer, Sample sample)
{
    const bool counted = sample.count >= 0;
    switch (writer->kind) {
    case FIELD_COUNT:
        put_word(writer, (uint32_t)public_count(sample.count));
        break;
    case FIELD_SMOOTH:
        put_double(writer, counted ? sample.count + (double)sample.fraction : -1);
        break;
    case FIELD_DISTANCE:
        put_float(writer, counted ? hypotf(sample.a, sample.b) : 0);
        break;
    case FIELD_ROOT:
        put_word(writer, (uint32_t)(counted ? (int32_t)sample.a : sample.count));
        break;
    case FIELD_FINAL:
        put_float(writer, sample.a);
        put_float(writer, sample.b);
        break;
    case FIELD_PERIOD:
        put_word(writer, (uint32_t)sample_period(sample));
        break;
    case FIELD_MULTIPLIER:
        put_float(writer, counted ? 0 : sample.a);
        put_float(writer, counted ? 0 : sample.b);
        break;
    }
}

static bool flush(NpyWriter *writer, Error *error)
{
    const size_t size = writer->used * sizeof writer->words[0];
    writer->used = 0;
    return output_write(writer->output, writer->words, size, error);
}

bool npy_write(void *writer, const Field *strip, Error *error)
{
    NpyWriter *npy = writer;
    assert(strip->width == npy->width && strip->height <= npy->rows_to_come);
    npy->rows_to_come -= strip->height;
    for (int y = 0; y < strip->height; y++)
        for (int x = 0; x < strip->width; x++) {
            put_sample(npy, field_get(strip, x, y));
            if (npy->used == BUFFER_WORDS && !flush(npy, error))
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

#include "io/png_write.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "io/ppm.h"

enum {
    PIECE_BYTES = 192 << 10, /* about this much of the picture is deflated at a time */
    PIECES_PER_THREAD = 6,
    MAX_BATCH_BYTES = 32 << 20,
    CHUNK_HEAD = 8, /* length and type */
    CHUNK_TAIL = 4, /* checksum */
    LEVEL = 3,      /* as fast as 1 on fractals, and files are a twentieth smaller */
    MEMORY_LEVEL = 8,
};

/* Some rows as one IDAT chunk: deflate blocks that refer to no other piece and end on a byte. */
typedef struct Piece {
    uint8_t *chunk;
    size_t size; /* 0 where memory ran out */
    size_t plain_size;
    uLong adler;
} Piece;

struct PngEncoder {
    Output *output;
    Pool *pool;
    size_t row_size, chunk_capacity;
    int piece_rows, batch_pieces, threads;
    int rows_held, rows_to_come;
    /* The batch. Each row starts with a 0, for no filter: colors from a palette recur exactly,
       and deflate finds more in them than in their differences. */
    uint8_t *rows;
    Piece *pieces;
    z_stream *streams; /* one a thread */
    uLong adler;
};

static void put_u32(uint8_t *to, size_t value)
{
    for (int i = 0; i < 4; i++)
        to[i] = (uint8_t)(value >> (24 - 8 * i));
}

/* Puts the head and tail about `size` bytes of data, and returns the size of the whole. */
static size_t seal_chunk(uint8_t *chunk, const char *type, size_t size)
{
    put_u32(chunk, size);
    memcpy(chunk + 4, type, 4);
    put_u32(chunk + CHUNK_HEAD + size, crc32_z(0, chunk + 4, size + 4));
    return CHUNK_HEAD + size + CHUNK_TAIL;
}

static bool write_chunk(Output *output, const char *type, const void *data, size_t size,
                        Error *error)
{
    uint8_t *chunk = allocate(CHUNK_HEAD + size + CHUNK_TAIL, 1);
    memcpy(chunk + CHUNK_HEAD, data, size);
    const bool ok = output_write(output, chunk, seal_chunk(chunk, type, size), error);
    free(chunk);
    return ok;
}

static bool write_text(Output *output, const char *keyword, const char *text, Error *error)
{
    /* The keyword's end; not compressed, by no method; no language; no translated keyword. */
    static const char plain[5] = {0};
    if (!text)
        return true;
    Buffer data = {0};
    buffer_add(&data, keyword);
    buffer_add_bytes(&data, plain, sizeof plain);
    buffer_add(&data, text);
    const bool ok = write_chunk(output, "iTXt", data.text, data.length, error);
    buffer_free(&data);
    return ok;
}

/* ImageMagick drops an iTXt chunk, and keeps this kind. Readers take the first that they meet. */
static bool write_text_copy(Output *output, const char *keyword, const char *text, Error *error)
{
    if (!text)
        return true;
    const size_t head = strlen(keyword) + 2; /* with its end, and the method 0 */
    uLongf size = compressBound(strlen(text));
    Bytef *data = memcpy(allocate(head + size, 1), keyword, head - 1);
    const bool ok =
        (compress2(data + head, &size, (const Bytef *)text, strlen(text), Z_BEST_SPEED) == Z_OK ||
         fail_run(error, "out of memory")) &&
        write_chunk(output, "zTXt", data, head + size, error);
    free(data);
    return ok;
}

static bool write_head(Output *output, const PictureOptions *options, Error *error)
{
    static const uint8_t perceptual[] = {0}, zlib_header[] = {0x78, 0x01};
    uint8_t header[13] = {[8] = options->format == PIXELS_RGB16 ? 16 : 8, [9] = 2 /* RGB */};
    put_u32(header, (size_t)options->width);
    put_u32(header + 4, (size_t)options->height);
    return output_write(output, "\x89PNG\r\n\x1A\n", 8, error) &&
           write_chunk(output, "IHDR", header, sizeof header, error) &&
           write_chunk(output, "sRGB", perceptual, sizeof perceptual, error) &&
           write_text(output, PNG_SCENE_KEYWORD, options->scene_text, error) &&
           write_text(output, PNG_PART_KEYWORD, options->part_text, error) &&
           write_text_copy(output, PNG_SCENE_KEYWORD, options->scene_text, error) &&
           write_chunk(output, "IDAT", zlib_header, sizeof zlib_header, error);
}

static bool write_tail(const PngEncoder *encoder, Error *error)
{
    uint8_t end[6] = {0x03, 0x00}; /* an empty final block, then the checksum */
    put_u32(end + 2, encoder->adler);
    return write_chunk(encoder->output, "IDAT", end, sizeof end, error) &&
           write_chunk(encoder->output, "IEND", "", 0, error);
}

static bool reset_stream(z_stream *stream)
{
    return (stream->state ? deflateReset(stream)
                          : deflateInit2(stream, LEVEL, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL,
                                         Z_DEFAULT_STRATEGY)) == Z_OK;
}

static void compress_piece(void *context, int64_t index, int worker)
{
    const PngEncoder *encoder = context;
    z_stream *stream = &encoder->streams[worker];
    Piece *piece = &encoder->pieces[index];
    piece->size = 0;
    if (!reset_stream(stream))
        return;
    if (!piece->chunk)
        piece->chunk = allocate(CHUNK_HEAD + encoder->chunk_capacity + CHUNK_TAIL, 1);
    const int first = (int)index * encoder->piece_rows, left = encoder->rows_held - first;
    const int rows = left < encoder->piece_rows ? left : encoder->piece_rows;
    piece->plain_size = (size_t)rows * encoder->row_size;
    stream->next_in = encoder->rows + (size_t)first * encoder->row_size;
    stream->avail_in = (uInt)piece->plain_size;
    piece->adler = adler32_z(1, stream->next_in, piece->plain_size);
    stream->next_out = piece->chunk + CHUNK_HEAD;
    stream->avail_out = (uInt)encoder->chunk_capacity;
    if (deflate(stream, Z_SYNC_FLUSH) == Z_OK && stream->avail_out > 0)
        piece->size = seal_chunk(piece->chunk, "IDAT", stream->total_out);
}

static bool write_batch(PngEncoder *encoder, Error *error)
{
    const int count = (encoder->rows_held + encoder->piece_rows - 1) / encoder->piece_rows;
    if (encoder->pool)
        pool_run(encoder->pool, count, compress_piece, encoder);
    else
        for (int i = 0; i < count; i++)
            compress_piece(encoder, i, 0);
    for (int i = 0; i < count; i++) {
        const Piece *piece = &encoder->pieces[i];
        if (piece->size == 0)
            return fail_run(error, "out of memory while compressing a PNG");
        if (!output_write(encoder->output, piece->chunk, piece->size, error))
            return false;
        encoder->adler = adler32_combine(encoder->adler, piece->adler, (z_off_t)piece->plain_size);
    }
    encoder->rows_held = 0;
    return true;
}

PngEncoder *png_encoder_new(Output *output, const PictureOptions *options, Error *error)
{
    if (!write_head(output, options, error))
        return NULL;
    const size_t row_size = 1 + (size_t)options->width * pixel_size(options->format);
    const size_t piece_rows = (PIECE_BYTES + row_size - 1) / row_size;
    const size_t piece_size = piece_rows * row_size;
    const int threads = options->pool ? pool_size(options->pool) : 1;
    const int wanted = threads * PIECES_PER_THREAD, most = (int)(MAX_BATCH_BYTES / piece_size);
    const int pieces = wanted < most ? wanted : most;
    PngEncoder *encoder = allocate(1, sizeof *encoder);
    *encoder = (PngEncoder){
        .output = output,
        .pool = options->pool,
        .row_size = row_size,
        .chunk_capacity = piece_size + piece_size / 4 + 64, /* beyond deflate's worst case */
        .piece_rows = (int)piece_rows,
        .batch_pieces = pieces,
        .threads = threads,
        .rows_to_come = options->height,
        .rows = allocate((size_t)pieces, piece_size),
        .pieces = allocate((size_t)pieces, sizeof(Piece)),
        .streams = allocate((size_t)threads, sizeof(z_stream)),
        .adler = 1,
    };
    return encoder;
}

bool png_encoder_write(PngEncoder *encoder, const Image *strip, Error *error)
{
    for (int y = 0; y < strip->height; y++) {
        pack_row(encoder->rows + (size_t)encoder->rows_held * encoder->row_size + 1, strip, y);
        encoder->rows_held++;
        encoder->rows_to_come--;
        const bool full = encoder->rows_held == encoder->batch_pieces * encoder->piece_rows;
        if ((full || encoder->rows_to_come == 0) && !write_batch(encoder, error))
            return false;
    }
    return encoder->rows_to_come > 0 || write_tail(encoder, error);
}

void png_encoder_free(PngEncoder *encoder)
{
    if (!encoder)
        return;
    for (int i = 0; i < encoder->threads; i++)
        deflateEnd(&encoder->streams[i]);
    for (int i = 0; i < encoder->batch_pieces; i++)
        free(encoder->pieces[i].chunk);
    free(encoder->streams);
    free(encoder->pieces);
    free(encoder->rows);
    free(encoder);
}

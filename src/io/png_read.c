#include "io/png_read.h"

#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/png_write.h"

enum { MAX_CHUNK = 64 << 20, SIGNATURE = 8 };

struct PngReader {
    FILE *file;
    png_structp png;
    png_infop info;
    char *path;
    Error *error; /* of the call in progress */
    bool text_damaged;
};

static void on_error(png_structp png, png_const_charp message)
{
    const PngReader *reader = png_get_error_ptr(png);
    error_set(reader->error, ERROR_INPUT, "'%.800s' is a damaged PNG: %s", reader->path,
              feof(reader->file) ? "it is cut short" : message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    PngReader *reader = png_get_error_ptr(png);
    if (strncmp(message, "iTXt", 4) == 0 || strncmp(message, "tEXt", 4) == 0 ||
        strncmp(message, "zTXt", 4) == 0)
        reader->text_damaged = true;
}

static bool read_head(PngReader *reader, Error *error)
{
    png_byte signature[SIGNATURE];
    reader->file = fopen(reader->path, "rbe");
    if (!reader->file)
        return fail_input(error, "cannot read '%.800s': %s", reader->path, strerror(errno));
    if (fread(signature, SIGNATURE, 1, reader->file) != 1 || png_sig_cmp(signature, 0, SIGNATURE))
        return fail_input(error, "'%.800s' is not a PNG", reader->path);
    reader->error = error;
    reader->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
    reader->info = png_create_info_struct(reader->png);
    if (!reader->info)
        return fail_run(error, "out of memory");
    if (setjmp(png_jmpbuf(reader->png)))
        return false;
    png_init_io(reader->png, reader->file);
    png_set_sig_bytes(reader->png, SIGNATURE);
    png_set_chunk_malloc_max(reader->png, MAX_CHUNK);
    png_read_info(reader->png, reader->info);
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        png_set_swap(reader->png);
    return true;
}

static PngReader *open_any(const char *path, Error *error)
{
    PngReader *reader = allocate(1, sizeof *reader);
    reader->path = duplicate(path);
    if (read_head(reader, error))
        return reader;
    png_reader_close(reader);
    return NULL;
}

static const char *find_text(const PngReader *reader, const char *keyword)
{
    png_textp texts;
    const int count = png_get_text(reader->png, reader->info, &texts, NULL);
    for (int i = 0; i < count; i++)
        if (strcmp(texts[i].key, keyword) == 0)
            return texts[i].text;
    return NULL;
}

PngReader *png_reader_open(const char *path, Error *error)
{
    PngReader *reader = open_any(path, error);
    if (!reader || (png_get_color_type(reader->png, reader->info) == PNG_COLOR_TYPE_RGB &&
                    png_get_interlace_type(reader->png, reader->info) == PNG_INTERLACE_NONE))
        return reader;
    error_set(error, ERROR_INPUT, "'%.800s' is not a PNG as fatou writes them", path);
    png_reader_close(reader);
    return NULL;
}

PictureOptions png_reader_options(const PngReader *reader)
{
    return (PictureOptions){
        .width = (int)png_get_image_width(reader->png, reader->info),
        .height = (int)png_get_image_height(reader->png, reader->info),
        .format = png_get_bit_depth(reader->png, reader->info) == 16 ? PIXELS_RGB16 : PIXELS_RGB8,
        .scene_text = find_text(reader, PNG_SCENE_KEYWORD),
        .part_text = find_text(reader, PNG_PART_KEYWORD),
    };
}

bool png_reader_read(PngReader *reader, const Image *strip, Error *error)
{
    reader->error = error;
    if (setjmp(png_jmpbuf(reader->png)))
        return false;
    for (int y = 0; y < strip->height; y++)
        png_read_row(reader->png, image_at(strip, 0, y), NULL);
    return true;
}

void png_reader_close(PngReader *reader)
{
    if (!reader)
        return;
    png_destroy_read_struct(&reader->png, &reader->info, NULL);
    if (reader->file)
        fclose(reader->file);
    free(reader->path);
    free(reader);
}

bool png_is_whole(const char *path)
{
    static const char end[] = "\0\0\0\0IEND\xAE\x42\x60\x82";
    char last[sizeof end - 1];
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    const bool whole = fseek(file, -(long)sizeof last, SEEK_END) == 0 &&
                       fread(last, sizeof last, 1, file) == 1 && !memcmp(last, end, sizeof last);
    fclose(file);
    return whole;
}

/* Other programs may move text behind the pixels when they rewrite a file. */
static bool read_to_end(PngReader *reader)
{
    if (setjmp(png_jmpbuf(reader->png)))
        return false;
    png_start_read_image(reader->png);
    png_read_end(reader->png, reader->info);
    return true;
}

char *png_scene_text(const char *path, bool *own, Error *error)
{
    /* Ours; that of XaoS; and those of Fraktaler 3 and Kalles Fraktaler. */
    static const char *const keywords[] = {PNG_SCENE_KEYWORD, "Metadata", "Comment", "comment"};
    PngReader *reader = open_any(path, error);
    const char *text = NULL;
    if (reader && (find_text(reader, PNG_SCENE_KEYWORD) || read_to_end(reader))) {
        *own = find_text(reader, PNG_SCENE_KEYWORD) != NULL;
        for (int k = 0; k < COUNT_OF(keywords) && !text; k++)
            text = find_text(reader, keywords[k]);
        if (!text && reader->text_damaged)
            error_set(error, ERROR_INPUT, "'%.800s' is a damaged PNG: its text is corrupt", path);
        else if (!text)
            text = "";
    }
    char *copy = duplicate(text);
    png_reader_close(reader);
    return copy;
}

#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "io/npy.h"
#include "io/png_read.h"
#include "support/check.h"
#include "support/folder.h"

/* Noise, which deflate cannot shrink, above rows that repeat. */
static Image make_image(int width, int height, PixelFormat format)
{
    Error error;
    Image image;
    assert_ok(image_init(&image, width, height, format, &error), &error);
    const size_t size = image.stride * (size_t)height;
    for (size_t i = 0; i < size; i++)
        image.pixels[i] = (uint8_t)random_bits(1, 0, (uint32_t)(i < size / 2 ? i : i % 77));
    return image;
}

static void write_in_strips(const char *path, const Image *image, int rows, int threads)
{
    Error error;
    const PictureOptions options = {image->width, image->height, image->format,
                                    .pool = threads > 0 ? pool_new(threads) : NULL};
    PictureWriter *writer = picture_open(path, &options, &error);
    assert_ok(writer, &error);
    for (int y = 0; y < image->height; y += rows) {
        const int left = image->height - y;
        const Image strip = image_part(image, 0, y, image->width, left < rows ? left : rows);
        assert_ok(picture_write(writer, &strip, &error), &error);
    }
    assert_ok(picture_commit(writer, &error), &error);
    pool_free(options.pool);
}

static void assert_file_is(const char *path, const void *bytes, size_t size)
{
    size_t length;
    char *got = file_get(path, &length);
    assert_int_equal(length, size);
    assert_true(memcmp(got, bytes, size) == 0);
    free(got);
}

static void libpng_reads_back_every_shape(UNUSED_STATE)
{
    static const int sizes[][2] = {{1, 1}, {3, 70001}, {70001, 3}, {701, 593}};
    for (int i = 0; i < 2 * COUNT_OF(sizes); i++) {
        Error error;
        const PixelFormat format = i % 2 ? PIXELS_RGB16 : PIXELS_RGB8;
        Image want = make_image(sizes[i / 2][0], sizes[i / 2][1], format), got;
        write_in_strips("a.png", &want, 50, 2);
        PngReader *reader = png_reader_open("a.png", &error);
        assert_ok(reader, &error);
        const PictureOptions shape = png_reader_options(reader);
        assert_true(shape.width == want.width && shape.height == want.height &&
                    shape.format == format);
        assert_ok(image_init(&got, want.width, want.height, format, &error) &&
                      png_reader_read(reader, &got, &error),
                  &error);
        assert_true(memcmp(got.pixels, want.pixels, want.stride * (size_t)want.height) == 0);
        png_reader_close(reader);
        image_free(&got);
        image_free(&want);
    }
}

static void bytes_depend_neither_on_threads_nor_on_strips(UNUSED_STATE)
{
    Image image = make_image(1001, 903, PIXELS_RGB8);
    write_in_strips("a.png", &image, image.height, 0);
    size_t size;
    char *want = file_get("a.png", &size);
    for (int threads = 1; threads <= 5; threads += 2) {
        write_in_strips("b.png", &image, 1 + 40 * (threads - 1), threads);
        assert_file_is("b.png", want, size);
    }
    assert_non_null(memmem(want, 64, "sRGB", 4));
    free(want);
    image_free(&image);
}

static void a_ppm_has_no_alpha_and_its_high_bytes_first(UNUSED_STATE)
{
    Error error;
    uint16_t wide[] = {0x0102, 0x0304, 0x0506};
    uint8_t opaque[] = {1, 2, 3, 255, 4, 5, 6, 255};
    assert_ok(picture_save("a.ppm", &(Image){1, 1, PIXELS_RGB16, 6, (uint8_t *)wide}, NULL, &error),
              &error);
    assert_file_is("a.ppm", "P6\n1 1\n65535\n\1\2\3\4\5\6", 19);
    assert_ok(picture_save("a.PPM", &(Image){2, 1, PIXELS_RGBA8, 8, opaque}, NULL, &error), &error);
    assert_file_is("a.PPM", "P6\n2 1\n255\n\1\2\3\4\5\6", 17);
}

static void assert_carries(const char *path, const char *want)
{
    Error error;
    char *text = png_scene_text(path, &(bool){0}, &error);
    assert_ok(text, &error);
    assert_string_equal(text, want);
    free(text);
}

static void a_scene_of_millions_of_digits_comes_back(UNUSED_STATE)
{
    enum { DIGITS = 9000000 }; /* beyond libpng's default limit on a chunk */
    Error error;
    Image image = make_image(2, 2, PIXELS_RGB8);
    char *text = allocate(DIGITS + 1, 1);
    memset(text, '7', DIGITS);
    assert_ok(picture_save("a.png", &image, text, &error), &error);
    assert_carries("a.png", text);
    assert_ok(picture_save("a.png", &image, NULL, &error), &error);
    assert_carries("a.png", "");
    free(text);
    image_free(&image);
}

static void a_scene_is_found_where_another_program_moved_it(UNUSED_STATE)
{
    char key[] = "fatou", text[] = "radius = 2\n";
    const png_byte row[1] = {0};
    FILE *file = fopen("a.png", "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, 1, 1, 8, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, 0, 0);
    png_write_info(png, info);
    png_write_row(png, row);
    png_set_text(png, info, &(png_text){PNG_TEXT_COMPRESSION_zTXt, key, .text = text}, 1);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    assert_carries("a.png", text);
}

/* The file gives the right scene or a refusal, never another scene. */
static bool is_refused(const char *bytes, size_t size, const char *scene)
{
    Error error;
    file_put("b.png", bytes, size);
    char *text = png_scene_text("b.png", &(bool){0}, &error);
    if (!text) {
        assert_refused(text, &error, "b.png");
        return true;
    }
    assert_string_equal(text, scene);
    free(text);
    return false;
}

static void damage_anywhere_is_survived(UNUSED_STATE)
{
    static const char scene[] = "radius = 2\n";
    Error error;
    Image image = make_image(4, 4, PIXELS_RGB8);
    assert_ok(picture_save("a.png", &image, scene, &error), &error);
    assert_true(png_is_whole("a.png"));
    size_t size;
    char *bytes = file_get("a.png", &size);
    const size_t scene_end = (size_t)((char *)memmem(bytes, size, scene, 11) - bytes) + 11;
    for (size_t at = 0; at < size; at++) {
        assert_true(is_refused(bytes, at, scene) || at > scene_end);
        assert_false(png_is_whole("b.png"));
        bytes[at] ^= 0x41;
        /* Damage to the scene is made good by its copy. */
        assert_true(!is_refused(bytes, size, scene) || at >= scene_end || at < scene_end - 11);
        bytes[at] ^= 0x41;
    }
    free(bytes);
    image_free(&image);
}

static void assert_npy(FieldKind kind, const char *type, const void *values, size_t size)
{
    Error error;
    int32_t count[] = {7, COUNT_UNDECIDED, COUNT_CYCLE};
    float fraction[] = {0.25F, 0, 0}, a[] = {3, 1, 0}, b[] = {4, 2, 0};
    NpyWriter *writer = npy_open("a.npy", kind, 3, 1, &error);
    assert_ok(writer && npy_write(writer, &(Field){3, 1, 3, count, fraction, a, b}, &error) &&
                  npy_commit(writer, &error),
              &error);
    size_t length;
    char *got = file_get("a.npy", &length);
    assert_int_equal(length, 128 + size);
    assert_memory_equal(got, "\x93NUMPY\1\0\x76\0{", 11);
    assert_true(memmem(got, 128, type, 3) && memmem(got, 128, "(1, 3)", 6) && got[127] == '\n');
    assert_memory_equal(got + 128, values, size);
    free(got);
}

static void each_field_has_its_type_and_its_mark_for_inside(UNUSED_STATE)
{
    assert_npy(FIELD_COUNT, "<i4", (int32_t[]){7, -1, -1}, 12);
    assert_npy(FIELD_SMOOTH, "<f8", (double[]){7.25, -1, -1}, 24);
    assert_npy(FIELD_DISTANCE, "<f4", (float[]){5, 0, 0}, 12);
    assert_npy(FIELD_ROOT, "<i4", (int32_t[]){3, -1, -2}, 12);
    assert_npy(FIELD_FINAL, "<c8", (float[]){3, 4, 1, 2, 0, 0}, 24);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(libpng_reads_back_every_shape),
        folder_test(bytes_depend_neither_on_threads_nor_on_strips),
        folder_test(a_ppm_has_no_alpha_and_its_high_bytes_first),
        folder_test(a_scene_of_millions_of_digits_comes_back),
        folder_test(a_scene_is_found_where_another_program_moved_it),
        folder_test(damage_anywhere_is_survived),
        folder_test(each_field_has_its_type_and_its_mark_for_inside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

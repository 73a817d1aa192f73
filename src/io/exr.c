#include "io/exr.h"

#include "io/output.h"

bool exr_check(const char *path, Error *error)
{
#ifdef HAVE_OPENEXR
    return path_is_stream(path) ? fail_input(error, "'%s': an .exr cannot go to a pipe or a device",
                                             excerpt(path).text)
                                : output_check(path, error);
#else
    return fail_input(error, "'%s': this fatou was built without OpenEXR (libopenexr-dev)",
                      excerpt(path).text);
#endif
}

#ifdef HAVE_OPENEXR

#include <errno.h>
#include <openexr.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/integer.h"
#include "base/memory.h"

struct ExrWriter {
    Output *output;
    Excerpt name;
    ExrOptions options;
    exr_context_t context;
    int part, row;
    int failure; /* the errno of a write */
};

static int64_t write_at(exr_const_context_t context, void *user, const void *bytes, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t complain)
{
    (void)context, (void)complain;
    ExrWriter *writer = user;
    for (uint64_t done = 0; done < size;) {
        const ssize_t more = pwrite(output_descriptor(writer->output), (const char *)bytes + done,
                                    size - done, (off_t)(offset + done));
        if (more < 0 && errno != EINTR) {
            writer->failure = errno;
            return -1;
        }
        done += more < 0 ? 0 : (uint64_t)more;
    }
    return (int64_t)size;
}

/* The library would print. */
static void keep_quiet(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static bool succeeds(const ExrWriter *writer, exr_result_t result, Error *error)
{
    return (result == EXR_ERR_SUCCESS && writer->failure == 0) ||
           fail_run(error, "cannot write '%s': %s", writer->name.text,
                    writer->failure ? strerror(writer->failure)
                                    : exr_get_default_error_message(result));
}

static exr_result_t write_header(ExrWriter *writer)
{
    const ExrOptions *options = &writer->options;
    exr_context_t context = writer->context;
    exr_result_t result = exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &writer->part);
    const int part = writer->part;
    if (!result)
        result = exr_initialize_required_attr_simple(context, part, options->width, options->height,
                                                     EXR_COMPRESSION_ZIP);
    for (int k = 0; !result && k < options->channel_count; k++)
        result = exr_add_channel(context, part, options->channels[k].name,
                                 options->channels[k].whole ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    if (!result)
        result = exr_attr_set_int(context, part, "Iterations", options->iterations);
    if (!result)
        result = exr_attr_set_int(context, part, "IterationsBias", EXR_COUNT_BIAS);
    if (!result)
        result = exr_attr_set_string(context, part, "fatou", options->scene_text);
    return result ? result : exr_write_header(context);
}

ExrWriter *exr_open(const char *path, const ExrOptions *options, Error *error)
{
    Output *output = exr_check(path, error) ? output_open(path, error) : NULL;
    if (!output)
        return NULL;
    ExrWriter *writer = allocate(1, sizeof *writer);
    *writer = (ExrWriter){output, excerpt(path), .options = *options};
    exr_context_initializer_t setting = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setting.user_data = writer;
    setting.write_fn = write_at;
    setting.error_handler_fn = keep_quiet;
    const exr_result_t result =
        exr_start_write(&writer->context, path, EXR_WRITE_FILE_DIRECTLY, &setting);
    if (succeeds(writer, result ? result : write_header(writer), error))
        return writer;
    exr_close(writer, false, error);
    return NULL;
}

/* The library has sorted the channels by name. */
static void point_channels(const ExrOptions *options, exr_encode_pipeline_t *encoder,
                           const ExrValue *pixels)
{
    for (int k = 0; k < encoder->channel_count; k++) {
        exr_coding_channel_info_t *channel = &encoder->channels[k];
        int own = 0;
        while (strcmp(options->channels[own].name, channel->channel_name) != 0)
            own++;
        channel->encode_from_ptr = (const uint8_t *)(pixels + own);
        channel->user_pixel_stride = options->channel_count * (int32_t)sizeof *pixels;
        channel->user_line_stride = channel->user_pixel_stride * options->width;
    }
}

static exr_result_t write_chunk(const ExrWriter *writer, const ExrValue *pixels)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result =
        exr_write_scanline_chunk_info(writer->context, writer->part, writer->row, &chunk);
    if (!result)
        result = exr_encoding_initialize(writer->context, writer->part, &chunk, &encoder);
    if (result)
        return result;
    point_channels(&writer->options, &encoder, pixels);
    result = exr_encoding_choose_default_routines(writer->context, writer->part, &encoder);
    if (!result)
        result = exr_encoding_run(writer->context, writer->part, &encoder);
    exr_encoding_destroy(writer->context, &encoder);
    return result;
}

bool exr_write(ExrWriter *writer, const ExrValue *pixels, int rows, Error *error)
{
    const size_t line = (size_t)writer->options.width * (size_t)writer->options.channel_count;
    for (int y = 0; y < rows; y += EXR_CHUNK_ROWS) {
        if (!succeeds(writer, write_chunk(writer, pixels + (size_t)y * line), error))
            return false;
        writer->row += least(EXR_CHUNK_ROWS, rows - y);
    }
    return true;
}

bool exr_close(ExrWriter *writer, bool complete, Error *error)
{
    if (!writer)
        return false;
    const exr_result_t result = writer->context ? exr_finish(&writer->context) : EXR_ERR_SUCCESS;
    Output *output = writer->output;
    complete = complete && succeeds(writer, result, error);
    free(writer);
    if (complete)
        return output_commit(output, error);
    output_discard(output);
    return false;
}

#else

ExrWriter *exr_open(const char *path, const ExrOptions *options, Error *error)
{
    (void)options;
    (void)exr_check(path, error);
    return NULL;
}

bool exr_write(ExrWriter *writer, const ExrValue *pixels, int rows, Error *error)
{
    (void)writer, (void)pixels, (void)rows, (void)error;
    return false;
}

bool exr_close(ExrWriter *writer, bool complete, Error *error)
{
    (void)writer, (void)complete, (void)error;
    return false;
}

#endif

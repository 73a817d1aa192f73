#include "io/video.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/ffmpeg.h"
#include "io/output.h"

enum { MAX_ARGUMENTS = 64, GIF_MAX_FPS = 50 };

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef enum Container { MP4, WEBM, GIF, RAW } Container;

static const struct {
    const char *extension;
    int max_side;
} containers[RAW] = {{".mp4", 16384}, {".webm", 16384}, {".gif", 65535}};

struct VideoWriter {
    Output *output;
    Ffmpeg *ffmpeg; /* NULL for raw frames */
};

typedef struct Arguments {
    const char *words[MAX_ARGUMENTS];
    int count;
} Arguments;

static void add(Arguments *arguments, const char *const *words)
{
    for (; *words; words++) {
        assert(arguments->count + 1 < MAX_ARGUMENTS);
        arguments->words[arguments->count++] = *words;
    }
}

static Container container_of(const char *path)
{
    for (int i = 0; i < RAW; i++)
        if (path_has_extension(path, containers[i].extension))
            return (Container)i;
    return RAW;
}

bool is_video_path(const char *path)
{
    return container_of(path) != RAW || path_is_stream(path);
}

static bool has_odd_side(const VideoOptions *options)
{
    return options->width % 2 || options->height % 2;
}

static void add_encoder(Arguments *arguments, Container container, const VideoOptions *options,
                        bool seekable)
{
    if (container == GIF) {
        /* A palette for each frame: one for the whole film would keep every frame in memory. */
        static const char filters[] = "split[a][b];"
                                      "[a]palettegen=stats_mode=single:reserve_transparent=0[p];"
                                      "[b][p]paletteuse=new=1:dither=none";
        add(arguments,
            WORDS("-filter_complex", filters, "-gifflags", "0", "-loop", "0", "-f", "gif"));
        return;
    }
    /* Left alone, ffmpeg converts by BT.601 and tags nothing, and players then assume BT.709. */
    add(arguments,
        WORDS("-vf", "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd",
              "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1",
              "-color_range", "tv"));
    if (container == WEBM)
        add(arguments, WORDS("-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-row-mt", "1",
                             "-cpu-used", "4", "-pix_fmt", "yuv420p", "-f", "webm"));
    else
        add(arguments, WORDS("-c:v", "libx264", "-crf", "17", "-pix_fmt",
                             has_odd_side(options) ? "yuv444p" : "yuv420p", "-movflags",
                             seekable ? "+faststart" : "+frag_keyframe+empty_moov", "-f", "mp4"));
}

static Ffmpeg *start_encoder(Container container, const VideoOptions *options, int descriptor,
                             Error *error)
{
    Buffer size = {0}, rate = {0};
    buffer_printf(&size, "%dx%d", options->width, options->height);
    buffer_printf(&rate, "%.12g", options->fps);
    const bool seekable = lseek(descriptor, 0, SEEK_CUR) >= 0;
    Arguments arguments = {0};
    add(&arguments,
        WORDS("ffmpeg", "-nostdin", "-v", "error", "-y", "-f", "rawvideo", "-pixel_format", "rgb24",
              "-video_size", size.text, "-framerate", rate.text, "-i", "pipe:0"));
    add_encoder(&arguments, container, options, seekable);
    /* The file is ffmpeg's standard output, so no name is ever read as an option or a protocol. */
    add(&arguments, WORDS(seekable ? "file:/dev/stdout" : "pipe:1"));
    Ffmpeg *ffmpeg = ffmpeg_start(arguments.words, descriptor, error);
    buffer_free(&size);
    buffer_free(&rate);
    return ffmpeg;
}

bool video_check(const char *path, const VideoOptions *options, Error *error)
{
    const Container container = container_of(path);
    if (!is_video_path(path))
        return fail_input(error, "'%s': a video's name must end in .mp4, .webm or .gif",
                          excerpt(path).text);
    if (container == RAW)
        return true;
    if (options->sixteen_bits)
        return fail_input(error, "--depth 16 is for numbered or raw frames; %s gets 8 bits",
                          containers[container].extension);
    const int most = containers[container].max_side;
    if (options->width > most || options->height > most)
        return fail_input(error, "size %dx%d: %s holds at most %d pixels a side", options->width,
                          options->height, containers[container].extension, most);
    return container != GIF || options->fps <= GIF_MAX_FPS ||
           fail_input(error, "fps %.0f: a GIF plays at most %d frames a second", options->fps,
                      GIF_MAX_FPS);
}

VideoWriter *video_open(const char *path, const VideoOptions *options, Error *error)
{
    Output *output = video_check(path, options, error) ? output_open(path, error) : NULL;
    if (!output)
        return NULL;
    const Container container = container_of(path);
    VideoWriter *writer = allocate(1, sizeof *writer);
    writer->output = output;
    if (container == MP4 && has_odd_side(options) && options->warnings)
        buffer_add(options->warnings, "an odd size needs H.264 in 4:4:4, which some players "
                                      "cannot show; even sizes and .webm play everywhere\n");
    if (container != RAW)
        writer->ffmpeg = start_encoder(container, options, output_descriptor(output), error);
    const bool ok = container != RAW
                        ? writer->ffmpeg != NULL
                        : !isatty(output_descriptor(output)) ||
                              fail_input(error, "raw frames would flood the terminal; pipe them "
                                                "to a program, or name a file");
    if (ok)
        return writer;
    video_finish(writer, false, error);
    return NULL;
}

bool video_write(VideoWriter *writer, const Image *frame, Error *error)
{
    assert(frame->format == PIXELS_RGB8 || (frame->format == PIXELS_RGB16 && !writer->ffmpeg));
    assert(frame->stride == pixel_size(frame->format) * (size_t)frame->width);
    const size_t size = frame->stride * (size_t)frame->height;
    return writer->ffmpeg ? ffmpeg_write(writer->ffmpeg, frame->pixels, size, error)
                          : output_write(writer->output, frame->pixels, size, error);
}

bool video_finish(VideoWriter *writer, bool complete, Error *error)
{
    if (!writer)
        return false;
    bool ok = complete && (!writer->ffmpeg || ffmpeg_wait(writer->ffmpeg, error));
    ffmpeg_free(writer->ffmpeg);
    if (ok)
        ok = output_commit(writer->output, error);
    else
        output_discard(writer->output);
    free(writer);
    return ok;
}

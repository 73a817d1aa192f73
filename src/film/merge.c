#include "film/merge.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "color/dither.h"
#include "io/load.h"
#include "io/output.h"
#include "io/png_read.h"
#include "io/video.h"

enum { STRIP_BYTES = 4 << 20 };

typedef struct Parts {
    Job job;
    char **paths;      /* by index; NULL until the first is found */
    const char *first; /* the one that `job` was read from */
} Parts;

static bool add_file(Parts *parts, const char *path, Error *error)
{
    Job job;
    int64_t index;
    if (part_inspect(path, &job, &index) != PART_WHOLE)
        return true;
    if (parts->paths && !job_equal(&job, &parts->job))
        return fail_input(error,
                          "'%.400s' and '%.400s' belong to different scenes, or were drawn "
                          "with different options",
                          parts->first, path);
    if (!parts->paths) {
        parts->job = job;
        parts->paths = allocate((size_t)job.count, sizeof *parts->paths);
    }
    if (!parts->paths[index])
        parts->paths[index] = duplicate(path);
    parts->first = parts->first ? parts->first : parts->paths[index];
    return true;
}

/* Every PNG of the folder, or only those of a sequence. */
static bool add_folder(Parts *parts, const char *name, const Sequence *only, Error *error)
{
    DIR *folder = opendir(name);
    if (!folder)
        return fail_input(error, "cannot read '%.800s': %s", name, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        if (only ? sequence_index(only, entry->d_name) < 0
                 : !path_has_extension(entry->d_name, ".png"))
            continue;
        Buffer path = {0};
        buffer_printf(&path, "%s%s%s", name, path_has_extension(name, "/") ? "" : "/",
                      entry->d_name);
        ok = add_file(parts, path.text, error);
        buffer_free(&path);
    }
    closedir(folder);
    return ok;
}

static bool add_source(Parts *parts, const char *source, Error *error)
{
    struct stat file;
    Sequence sequence;
    const bool exists = stat(source, &file) == 0;
    if (exists && S_ISREG(file.st_mode))
        return add_file(parts, source, error);
    if (exists || !sequence_parse(&sequence, source))
        return add_folder(parts, source, NULL, error);
    const bool ok = add_folder(parts, *sequence.folder ? sequence.folder : ".", &sequence, error);
    sequence_free(&sequence);
    return ok;
}

/* Lists the missing numbers as "3, 7-9", and returns how many there are. */
static int64_t list_missing(const Parts *parts, Buffer *list)
{
    int64_t missing = 0;
    for (int64_t first = 0; first < parts->job.count; first++) {
        if (parts->paths[first])
            continue;
        int64_t last = first;
        while (last + 1 < parts->job.count && !parts->paths[last + 1])
            last++;
        buffer_printf(list, "%s%" PRId64, missing > 0 ? ", " : "", first);
        if (last > first)
            buffer_printf(list, "-%" PRId64, last);
        missing += last - first + 1;
        first = last;
    }
    return missing;
}

static bool check_complete(const Parts *parts, Buffer *warnings, Error *error)
{
    const char *name = job_part_name(&parts->job);
    Buffer list = {0};
    const int64_t missing = list_missing(parts, &list);
    const bool fits = list.length < sizeof error->message / 2;
    if (!fits && warnings)
        buffer_printf(warnings, "missing %ss: %s\n", name, list.text);
    if (missing > 0)
        error_set(error, ERROR_INPUT,
                  "%" PRId64 " of %" PRId64 " %ss missing%s%s; run the job again with --resume",
                  missing, parts->job.count, name, fits ? ": " : "", fits ? list.text : "");
    buffer_free(&list);
    return missing == 0;
}

/* Opens a part that must have the strip's width and format, and a height in the range. */
static PngReader *open_part(const char *path, const Image *strip, int least, int most, Error *error)
{
    PngReader *reader = png_reader_open(path, error);
    if (!reader)
        return NULL;
    const PictureOptions part = png_reader_options(reader);
    if (part.width == strip->width && part.format == strip->format && part.height >= least &&
        part.height <= most)
        return reader;
    error_set(error, ERROR_INPUT, "'%.800s' does not have the size that its place needs", path);
    png_reader_close(reader);
    return NULL;
}

static bool asks_for_dither(const char *scene_text)
{
    Scene scene;
    scene_init(&scene);
    Error ignored;
    const bool dither =
        scene_text && load_scene_text(&scene, scene_text, "frame", &ignored) && scene.dither;
    scene_free(&scene);
    return dither;
}

/* A video has 8 bits a channel. `narrow` is empty if the frames do too. */
static const Image *in_eight_bits(const Image *frame, const Image *narrow, bool dither)
{
    if (!narrow->pixels)
        return frame;
    if (dither)
        dither_image(narrow, frame, 0, 0);
    else
        round_image(narrow, frame);
    return narrow;
}

static bool join_frames(const Parts *parts, PictureOptions shape, const MergeOptions *options,
                        Control *control, Error *error)
{
    const VideoOptions video = {shape.width, shape.height, parts->job.measure,
                                .warnings = options->warnings};
    const bool wide = shape.format == PIXELS_RGB16,
               dither = wide && asks_for_dither(shape.scene_text);
    VideoWriter *writer = video_open(options->path, &video, error);
    Image frame = {0}, narrow = {0};
    bool ok = writer && image_init(&frame, shape.width, shape.height, shape.format, error) &&
              (!wide || image_init(&narrow, shape.width, shape.height, PIXELS_RGB8, error));
    for (int64_t index = 0; ok && index < parts->job.count; index++) {
        PngReader *reader =
            open_part(parts->paths[index], &frame, frame.height, frame.height, error);
        ok = reader && png_reader_read(reader, &frame, error) &&
             video_write(writer, in_eight_bits(&frame, &narrow, dither), error) &&
             (!control_cancelled(control) || fail_cancelled(error));
        png_reader_close(reader);
        control_advance(control, 1);
    }
    image_free(&frame);
    image_free(&narrow);
    return video_finish(writer, ok, error);
}

static bool copy_band(PngReader *reader, PictureWriter *writer, Image strip, const Control *control,
                      Error *error)
{
    for (int left = png_reader_options(reader).height; left > 0; left -= strip.height) {
        strip.height = left < strip.height ? left : strip.height;
        if (control_cancelled(control))
            return fail_cancelled(error);
        if (!png_reader_read(reader, &strip, error) || !picture_write(writer, &strip, error))
            return false;
    }
    return true;
}

static bool join_bands(const Parts *parts, PictureOptions shape, const MergeOptions *options,
                       Control *control, Error *error)
{
    shape.height = (int)parts->job.measure;
    shape.part_text = NULL;
    shape.pool = options->pool;
    PictureWriter *writer = picture_open(options->path, &shape, error);
    const int rows = 1 + (int)(STRIP_BYTES / ((size_t)shape.width * pixel_size(shape.format)));
    Image strip = {0};
    bool ok = writer && image_init(&strip, shape.width, rows, shape.format, error);
    int left = shape.height;
    for (int64_t index = 0; ok && index < parts->job.count; index++) {
        const int least = index + 1 == parts->job.count ? left : 1;
        PngReader *reader = open_part(parts->paths[index], &strip, least, left, error);
        ok = reader && copy_band(reader, writer, strip, control, error);
        left -= ok ? png_reader_options(reader).height : 0;
        png_reader_close(reader);
        control_advance(control, 1);
    }
    image_free(&strip);
    return picture_finish(writer, ok, error);
}

static bool join(const Parts *parts, const MergeOptions *options, Control *control, Error *error)
{
    PngReader *first = png_reader_open(parts->paths[0], error);
    control_begin(control, "merging", (uint64_t)parts->job.count);
    const bool ok = first && (parts->job.kind == JOB_FILM ? join_frames : join_bands)(
                                 parts, png_reader_options(first), options, control, error);
    png_reader_close(first);
    return ok;
}

bool merge_parts(const char *const *sources, int count, const MergeOptions *options, Job *job,
                 Control *control, Error *error)
{
    Parts parts = {0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = add_source(&parts, sources[i], error);
    if (ok && !parts.paths)
        return fail_input(error, "found no frames of a film and no parts of a poster there");
    ok = ok && check_complete(&parts, options->warnings, error) &&
         (!options->path || join(&parts, options, control, error));
    *job = parts.job;
    for (int64_t index = 0; parts.paths && index < parts.job.count; index++)
        free(parts.paths[index]);
    free(parts.paths);
    return ok;
}

bool merge_store(const Store *store, const MergeOptions *options, Control *control, Error *error)
{
    const char *folder = store->files.folder;
    Job job;
    if (!merge_parts(&folder, 1, options, &job, control, error))
        return false;
    store_remove_parts(store);
    return true;
}

#include "film/export.h"

#include <inttypes.h>
#include <stdlib.h>

#include "color/dither.h"
#include "film/camera.h"
#include "film/channels.h"
#include "film/merge.h"
#include "io/exr.h"
#include "io/output.h"
#include "io/video.h"
#include "render/pipeline.h"

enum { VIDEO_FPS = 30, GIF_FPS = 25 /* a GIF counts time in hundredths of a second */ };

typedef struct Export {
    const ExportOptions *options;
    Backend *backend;
    Control *control, within; /* of the film, and of one frame */
    Image images[PIPELINE_SLOTS];
    Image dithered;
    Scene scene; /* its time belongs to the thread that writes frames */
    Store store;
    Camera *camera;
    VideoWriter *video;
    Pool *pool;
    Tally tally;
} Export;

static bool dithers(const Export *export)
{
    return export->scene.dither && !export->options->sixteen_bits;
}

static PixelFormat drawn_format(const Export *export)
{
    return export->options->sixteen_bits || export->scene.dither ? PIXELS_RGB16 : PIXELS_RGB8;
}

/* A frame carries the whole scene with its own time, so it can be drawn again at any size. */
static bool store_frame(Export *export, int64_t index, const Image *frame, Error *error)
{
    export->scene.time = camera_time(export->camera, index);
    char *text = scene_to_text(&export->scene);
    const PictureOptions picture = {frame->width, frame->height, frame->format, text,
                                    .pool = export->pool};
    PictureWriter *writer = store_write(&export->store, index, picture, error);
    free(text);
    return picture_finish(writer, writer && picture_write(writer, frame, error), error);
}

static bool wants_frame(void *context, int64_t index)
{
    return store_wants(&((const Export *)context)->store, index);
}

static bool draw_frame(void *context, int64_t index, int64_t next, int slot, Error *error)
{
    Export *export = context;
    Image *image = &export->images[slot];
    if (!image->pixels &&
        !image_init(image, export->scene.width, export->scene.height, drawn_format(export), error))
        return false;
    if (camera_draw_later(export->camera, index, next, image, &export->within, error))
        return true;
    if (error->kind != ERROR_CANCELLED)
        error_prefix(error, "frame %" PRId64 ": ", index);
    return false;
}

static bool write_frame(void *context, int64_t index, int slot, Error *error)
{
    Export *export = context;
    const Image *frame = &export->images[slot];
    control_advance(export->control, 1);
    if (dithers(export)) {
        dither_image(&export->dithered, frame, 0, 0);
        frame = &export->dithered;
    }
    return export->video ? video_write(export->video, frame, error)
                         : store_frame(export, index, frame, error);
}

static bool draw_frames(Export *export, Control *control, Error *error)
{
    export->tally = store_tally(&export->store);
    export->control = control;
    export->within.parent = control;
    control_begin(control, "drawing frames", (uint64_t) export->tally.drawn);
    const Pipeline pipeline = {export->backend, export->tally.count, export,          wants_frame,
                               draw_frame,      write_frame,         .threaded = true};
    const bool ok = (!dithers(export) || image_init(&export->dithered, export->scene.width,
                                                    export->scene.height, PIXELS_RGB8, error)) &&
                    pipeline_run(&pipeline, error);
    image_free(&export->dithered);
    for (int slot = 0; slot < PIPELINE_SLOTS; slot++)
        image_free(&export->images[slot]);
    return ok;
}

static bool export_frames(Export *export, Control *control, Error *error)
{
    if (!camera_check(export->camera, export->options->warnings, control, error) ||
        !store_open(&export->store, error))
        return false;
    export->pool = pool_new(export->options->threads);
    return draw_frames(export, control, error);
}

static bool export_video(Export *export, const VideoOptions *video, Control *control, Error *error)
{
    export->video = video_open(export->options->path, video, error);
    const bool ok = export->video &&
                    camera_check(export->camera, export->options->warnings, control, error) &&
                    draw_frames(export, control, error);
    return video_finish(export->video, ok, error);
}

static bool export_video_in_parts(Export *export, VideoOptions video, Control *control,
                                  Error *error)
{
    const ExportOptions *options = export->options;
    if (!store_beside(&export->store, options->path, error))
        return false;
    if (options->division.shard.count > 0)
        return video_check(options->path, &video, error) && export_frames(export, control, error);

    /* Learn now, not after hours, whether ffmpeg is there and the file can be written. */
    video.warnings = NULL;
    VideoWriter *trial = video_open(options->path, &video, error);
    if (!trial)
        return false;
    video_finish(trial, false, error);
    const MergeOptions merge = {options->path, .warnings = options->warnings};
    return export_frames(export, control, error) &&
           merge_store(&export->store, &merge, control, error);
}

static bool save_channels(Export *export, int64_t index, Error *error)
{
    char *path = sequence_path(&export->store.files, index);
    export->scene.time = camera_time(export->camera, index);
    char *text = scene_to_text(&export->scene);
    Frame *frame =
        exr_check(path, error) ? camera_frame(export->camera, index, &export->within, error) : NULL;
    const bool ok = frame && channels_save(export->backend, frame, &export->options->plan, path,
                                           text, &export->within, error);
    frame_free(frame);
    free(text);
    free(path);
    return ok;
}

static bool export_channels(Export *export, Control *control, Error *error)
{
    if (export->options->fast || export->options->sixteen_bits)
        return fail_input(
            error, ".exr frames are exact and in floats, so --fast and --depth do not apply");
    bool ok = camera_check(export->camera, export->options->warnings, control, error) &&
              store_open(&export->store, error);
    export->tally = store_tally(&export->store);
    export->within.parent = control;
    control_begin(control, "drawing frames", (uint64_t) export->tally.count);
    for (int64_t index = 0; ok && index < export->tally.count; index++) {
        ok = save_channels(export, index, error);
        control_advance(control, 1);
    }
    return ok;
}

static bool export_to_path(Export *export, Control *control, Error *error)
{
    const ExportOptions *options = export->options;
    const VideoOptions video = {export->scene.width, export->scene.height,
                                export->store.job.measure, options->warnings,
                                options->sixteen_bits};
    if (is_video_path(options->path))
        return is_divided(options->division) ? export_video_in_parts(export, video, control, error)
                                             : export_video(export, &video, control, error);
    const bool channels = path_has_extension(options->path, ".exr");
    if ((!channels && !is_picture_path(options->path)) ||
        !sequence_parse(&export->store.files, options->path))
        return fail_input(error,
                          "'%s': a film goes to an .mp4, .webm or .gif file, to numbered frames "
                          "such as frames/%%05d.png, or to - for raw RGB24",
                          excerpt(options->path).text);
    if (is_divided(options->division) && !path_has_extension(options->path, ".png"))
        return fail_input(error,
                          "'%s': --shard and --resume need PNG frames, which carry their scene",
                          excerpt(options->path).text);
    return (channels ? export_channels : export_frames)(export, control, error);
}

static bool define_job(Job *job, const Scene *scene, const ExportOptions *options, Error *error)
{
    if (!scene_moves(scene))
        return fail_input(error, "nothing moves: give --path, --zoom-to, --keyframes or --cycle");
    const int usual = path_has_extension(options->path, ".gif") ? GIF_FPS : VIDEO_FPS;
    const double fps = options->fps > 0 ? options->fps : usual;
    const double frames =
        options->frames > 0 ? (double)options->frames : fmax(1, round(scene->duration * fps));
    if (frames > JOB_MAX_PARTS)
        return fail_input(error, "%.0f frames: a film has at most %d", frames, JOB_MAX_PARTS);
    *job = (Job){.kind = JOB_FILM, .count = (int64_t)frames, .measure = fps};
    char *text = scene_to_text(scene);
    job_identify(job, text, &options->plan, options->fast + 2 * options->sixteen_bits);
    free(text);
    return true;
}

bool film_export(Backend *backend, const Scene *scene, const ExportOptions *options,
                 Control *control, Error *error)
{
    Export export = {options, backend,
                     .store = {.division = options->division, .in_runs = options->fast}};
    scene_clone(&export.scene, scene);
    export.scene.time = 0;
    if (define_job(&export.store.job, &export.scene, options, error)) {
        const CameraOptions camera = {options->plan, export.store.job.count, options->fast};
        export.camera = camera_new(backend, &export.scene, &camera, error);
    }
    const bool ok = export.camera && export_to_path(&export, control, error);
    if (options->report)
        *options->report =
            (ExportReport){export.tally, export.store.job.measure,
                           options->division.shard.count > 0 && is_video_path(options->path)};
    pool_free(export.pool);
    camera_free(export.camera);
    store_close(&export.store);
    scene_free(&export.scene);
    return ok;
}

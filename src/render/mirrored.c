#include "render/mirrored.h"

#include "base/integer.h"
#include "cpu/mirror.h"

enum { MOST_PIXELS = 7680 * 4320 };

bool render_can_mirror(const Backend *backend, const Plan *plan, Region region)
{
    return backend->kind == BACKEND_CPU && plan_samples(plan) == 1 &&
           (int64_t)region.width * region.height <= MOST_PIXELS &&
           mirror_of(plan, region) != MIRROR_NONE;
}

bool render_mirrored_strips(Backend *backend, const Frame *frame, Region region, int rows,
                            PixelFormat format, ImageSink *sink, void *context, Control *control,
                            Error *error)
{
    const int width = region.width, upper = (region.height + 1) / 2;
    const int spare_rows = least((rows + 1) / 2, upper);
    Image kept; /* the upper half, and then room for a strip of the lower */
    if (!image_init(&kept, width, upper + spare_rows, format, error))
        return false;
    control_begin(control, "drawing",
                  render_work(frame->plan, region_part(region, 0, 0, width, upper)));
    bool ok = true;
    for (int y = 0; ok && y < upper; y += rows) {
        const Image strip = image_part(&kept, 0, y, width, least(rows, upper - y));
        ok = render_image(backend, frame, region_part(region, 0, y, width, strip.height), &strip,
                          control, error) &&
             sink(context, &strip, error);
    }
    const Mirror mirror = mirror_of(frame->plan, region);
    for (int left = region.height - upper; ok && left > 0; left -= spare_rows) {
        const Image strip = image_part(&kept, 0, upper, width, least(spare_rows, left));
        const Image source = image_part(&kept, 0, left - strip.height, width, strip.height);
        mirror_copy(mirror, &strip, &source);
        ok = control_cancelled(control) ? fail_cancelled(error) : sink(context, &strip, error);
    }
    image_free(&kept);
    return ok;
}

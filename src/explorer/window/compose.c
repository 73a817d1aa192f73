#include "explorer/window/compose.h"

#include <unistd.h>

#include "base/memory.h"
#include "explorer/window/ui.h"
#include "gpu/shader.h"

static GLuint link_program(const char *vertex, const char *fragment, Error *error)
{
    const ShaderSource stages[] = {{.name = vertex}, {.name = fragment}};
    return shader_link(stages, COUNT_OF(stages), error);
}

static void describe_ui_vertices(Composer *composer)
{
    glGenVertexArrays(1, &composer->ui_vertices);
    glGenBuffers(2, composer->ui_buffers);
    glBindVertexArray(composer->ui_vertices);
    glBindBuffer(GL_ARRAY_BUFFER, composer->ui_buffers[0]);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, composer->ui_buffers[1]);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(UiVertex), NULL);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes offsets as pointers */
    const void *color = (const void *)offsetof(UiVertex, color);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(UiVertex), color);
}

bool composer_init(Composer *composer, const Screen *screen, Error *error)
{
    *composer = (Composer){.screen = screen};
    glGenVertexArrays(1, &composer->no_vertices);
    describe_ui_vertices(composer);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glDisable(GL_DITHER);
    glClearColor(0.04F, 0.045F, 0.07F, 1);
    composer->layer_program = link_program("explorer/layer.vert", "explorer/layer.frag", error);
    if (composer->layer_program)
        composer->difference_program =
            link_program("explorer/layer.vert", "explorer/difference.frag", error);
    if (composer->difference_program)
        composer->ui_program = link_program("explorer/ui.vert", "explorer/ui.frag", error);
    return composer->ui_program;
}

void composer_free(Composer *composer)
{
    glDeleteProgram(composer->layer_program);
    glDeleteProgram(composer->difference_program);
    glDeleteProgram(composer->ui_program);
    glDeleteVertexArrays(1, &composer->no_vertices);
    glDeleteVertexArrays(1, &composer->ui_vertices);
    glDeleteBuffers(2, composer->ui_buffers);
    glDeleteTextures(1, &composer->font);
}

static const char *find_font(void)
{
    static const char *const paths[] = {
        "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
        "/usr/share/fonts/TTF/DejaVuSans.ttf",
        "/usr/share/fonts/truetype/DejaVuSans.ttf",
        "/usr/share/fonts/truetype/noto/NotoSans-Regular.ttf",
        "/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf",
    };
    for (int i = 0; i < COUNT_OF(paths); i++)
        if (access(paths[i], R_OK) == 0)
            return paths[i];
    return NULL;
}

void composer_scale(Composer *composer, float scale)
{
    if (composer->font_scale == scale)
        return;
    composer->font_scale = scale;
    int width, height;
    const uint8_t *pixels = ui_set_scale(composer->font_scale, find_font(), &width, &height);
    glDeleteTextures(1, &composer->font);
    composer->font = texture_new(width, height, pixels);
}

static GLuint upload(const Image *image, Picture *spare)
{
    if (!spare || !spare->texture || spare->width != image->width || spare->height != image->height)
        return texture_new(image->width, image->height, image->pixels);
    const GLuint texture = spare->texture;
    spare->texture = 0;
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image->width, image->height, GL_RGBA, GL_UNSIGNED_BYTE,
                    image->pixels);
    return texture;
}

void layers_upload(const Layers *layers)
{
    for (int i = 0; i < layers->count; i++) {
        Picture *picture = layers->layers[i].picture;
        if (!picture->texture)
            picture->texture = upload(&picture->image, layers->spare);
        image_free(&picture->image);
    }
}

bool picture_download(const Picture *picture, Image *image, Error *error)
{
    if (!image_init(image, picture->width, picture->height, PIXELS_RGB8, error))
        return false;
    glBindTexture(GL_TEXTURE_2D, picture->texture);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE, image->pixels);
    return !gl_was_reset() || fail_run(error, "the driver reset the GPU; try again");
}

static void clip_to(const Composer *composer, Rect clip)
{
    glViewport(0, 0, composer->screen->width, composer->screen->height);
    glEnable(GL_SCISSOR_TEST);
    glScissor(clip.left, composer->screen->height - clip.bottom, clip.right - clip.left,
              clip.bottom - clip.top);
}

/* Draws a quadrilateral: the window's pixels at its corners, and the texture's coordinates. */
static void draw_quad(const Composer *composer, GLuint program, const Point at[4],
                      const Point uv[4])
{
    float corners[4][4];
    for (int i = 0; i < 4; i++) {
        corners[i][0] = (float)(2 * at[i].x / composer->screen->width - 1);
        corners[i][1] = (float)(1 - 2 * at[i].y / composer->screen->height);
        corners[i][2] = (float)uv[i].x;
        corners[i][3] = (float)uv[i].y;
    }
    glUniform4fv(glGetUniformLocation(program, "corners"), 4, corners[0]);
    glBindVertexArray(composer->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static Point corner_of(Rect rect, int index)
{
    return (Point){index & 1 ? rect.right : rect.left, index & 2 ? rect.bottom : rect.top};
}

/* Whether the picture's pixels fall on the window's, so that no filter may touch them. */
static bool is_aligned(const Layer *layer, const Affine *map)
{
    const double drift =
        fabs(map->right.x - 1) + fabs(map->right.y) + fabs(map->down.x) + fabs(map->down.y - 1);
    return layer->picture->step == 1 && drift < 1e-6 &&
           hypot(remainder(map->origin.x, 1), remainder(map->origin.y, 1)) < 0.05;
}

static void draw_layer(const Composer *composer, const Layer *layer, Point corner, bool bottom)
{
    const Picture *picture = layer->picture;
    const Rect own = {0, 0, picture->request.still.width, picture->request.still.height};
    Affine map = layer->map;
    map.origin = (Point){map.origin.x + corner.x, map.origin.y + corner.y};
    const Affine back = affine_inverse(&map);
    /* Only what the window shows of it, as corners far outside would be imprecise. */
    const Rect window = {-1, -1, composer->screen->width + 1, composer->screen->height + 1};
    Point low = corner_of(own, 3), high = {0, 0}, at[4], uv[4];
    for (int i = 0; i < 4; i++) {
        const Point seen = affine_apply(&back, corner_of(window, i));
        low = (Point){fmin(low.x, fmax(seen.x, 0)), fmin(low.y, fmax(seen.y, 0))};
        high =
            (Point){fmax(high.x, fmin(seen.x, own.right)), fmax(high.y, fmin(seen.y, own.bottom))};
    }
    for (int i = 0; i < 4; i++) {
        const Point pixel = {i & 1 ? high.x : low.x, i & 2 ? high.y : low.y};
        at[i] = affine_apply(&map, pixel);
        uv[i] = (Point){((pixel.x - 0.5) / picture->step + 0.5) / picture->width,
                        ((pixel.y - 0.5) / picture->step + 0.5) / picture->height};
    }
    const GLint filter = is_aligned(layer, &map) ? GL_NEAREST : GL_LINEAR;
    glBindTexture(GL_TEXTURE_2D, picture->texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    if (layer->alpha < 1 && !bottom)
        glEnable(GL_BLEND);
    glUniform1f(glGetUniformLocation(composer->layer_program, "alpha"),
                bottom ? 1 : (float)layer->alpha);
    draw_quad(composer, composer->layer_program, at, uv);
    glDisable(GL_BLEND);
}

void compose_view(const Composer *composer, const Layers *layers, const Scene *view, Point corner,
                  Rect clip)
{
    layers_upload(layers);
    clip_to(composer, clip);
    if (!layers_fill(layers, view))
        glClear(GL_COLOR_BUFFER_BIT);
    glUseProgram(composer->layer_program);
    for (int i = 0, drawn = 0; i < layers->count; i++)
        if (!layers->layers[i].hidden)
            draw_layer(composer, &layers->layers[i], corner, drawn++ == 0);
}

static void draw_differences(const Composer *composer, const Picture *a, const Picture *b,
                             bool counting)
{
    const GLuint program = composer->difference_program;
    const Rect all = {0, 0, a->width, a->height};
    Point corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = corner_of(all, i);
    clip_to(composer, all);
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "second"), 1);
    glUniform1i(glGetUniformLocation(program, "counting"), counting);
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_2D, b->texture);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, a->texture);
    draw_quad(composer, program, corners, corners);
}

int64_t compose_count_differences(const Composer *composer, const Picture *a, const Picture *b)
{
    /* A target of our own: pixels of a window that is covered or off screen need not be counted. */
    GLuint target = texture_new(a->width, a->height, NULL), framebuffer, query, count = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, 0);
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    draw_differences(composer, a, b, true);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &count);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDeleteQueries(1, &query);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(1, &target);
    return count;
}

void compose_differences(const Composer *composer, const Picture *a, const Picture *b)
{
    glEnable(GL_BLEND);
    draw_differences(composer, a, b, false);
    glDisable(GL_BLEND);
}

static void upload_controls(const UiVertex *vertices, int vertex_count, const uint16_t *indices,
                            int index_count)
{
    glBufferData(GL_ARRAY_BUFFER, vertex_count * (GLsizeiptr)sizeof *vertices, vertices,
                 GL_STREAM_DRAW);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, index_count * (GLsizeiptr)sizeof *indices, indices,
                 GL_STREAM_DRAW);
}

static void draw_controls(const float clip[4], unsigned first_vertex, unsigned first_index,
                          unsigned count, int height, unsigned texture)
{
    if (clip[2] <= clip[0] || clip[3] <= clip[1])
        return;
    glScissor((int)clip[0], height - (int)clip[3], (int)(clip[2] - clip[0]),
              (int)(clip[3] - clip[1]));
    glBindTexture(GL_TEXTURE_2D, texture);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes offsets as pointers */
    const void *first = (const void *)(first_index * sizeof(uint16_t));
    glDrawElementsBaseVertex(GL_TRIANGLES, (GLsizei)count, GL_UNSIGNED_SHORT, first,
                             (GLint)first_vertex);
}

void compose_controls(const Composer *composer)
{
    const Screen *screen = composer->screen;
    clip_to(composer, (Rect){0, 0, screen->width, screen->height});
    glUseProgram(composer->ui_program);
    glUniform2f(glGetUniformLocation(composer->ui_program, "size"), (float)screen->width,
                (float)screen->height);
    glBindVertexArray(composer->ui_vertices);
    glBindBuffer(GL_ARRAY_BUFFER, composer->ui_buffers[0]);
    glEnable(GL_BLEND);
    ui_frame_end(&(UiRenderer){upload_controls, draw_controls, composer->font});
    glDisable(GL_BLEND);
}

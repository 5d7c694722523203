/* Builds analyses by hand, so that a test knows where every colour belongs. */
#include "tl-easel.h"

#include "tl-edf-writer.h"
#include "tl-inspect.h"

#include <math.h>

#define N_SAMPLES (TL_EASEL_RATE_HZ * TL_EASEL_SECONDS)

static const char *const labels[] = {"Cz", "Fp1", "Fp2", "O1", "O2", NULL};

static void easel_free(void *data)
{
    g_autofree TlEasel *easel = data;
    g_assert_cmpint(cairo_status(easel->canvas.cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(easel->canvas.cr);
    tl_canvas_clear(&easel->canvas);
    cairo_surface_destroy(easel->surface);
}

TlEasel *tl_easel_new(int32_t width, int32_t height, bool dark)
{
    TlEasel *easel = g_new(TlEasel, 1);
    easel->surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    easel->bounds = (TlRect){0, 0, width, height};
    tl_canvas_init(&easel->canvas, cairo_create(easel->surface), tl_plot_style_get(dark), NULL);
    tl_easel_wipe(easel);
    g_test_queue_destroy(easel_free, easel);
    return easel;
}

void tl_easel_wipe(TlEasel *easel)
{
    tl_canvas_fill(&easel->canvas, easel->bounds, easel->canvas.style->background);
}

TlColor tl_easel_pixel(TlEasel *easel, double x, double y)
{
    g_assert_true(tl_rect_contains(easel->bounds, x, y));
    cairo_surface_flush(easel->surface);
    const uint32_t *pixels = (void *)cairo_image_surface_get_data(easel->surface);
    const size_t stride = cairo_image_surface_get_stride(easel->surface) / sizeof(uint32_t);
    return tl_color_from_pixel(pixels[(size_t)y * stride + (size_t)x]);
}

double tl_easel_ink(TlEasel *easel, TlRect rect)
{
    const TlColor paper = easel->canvas.style->background;
    double most = 0;
    for (int32_t y = 0; y < rect.height; y++) {
        for (int32_t x = 0; x < rect.width; x++) {
            const TlColor color = tl_easel_pixel(easel, rect.x + x, rect.y + y);
            most = fmax(fmax(most, fabs(color.red - paper.red)),
                        fmax(fabs(color.green - paper.green), fabs(color.blue - paper.blue)));
        }
    }
    return most;
}

double tl_easel_warmth(TlEasel *easel, TlRect rect)
{
    double sum = 0;
    for (int32_t y = 0; y < rect.height; y++) {
        for (int32_t x = 0; x < rect.width; x++) {
            const TlColor color = tl_easel_pixel(easel, rect.x + x, rect.y + y);
            sum += color.red - color.blue;
        }
    }
    return sum / (ceil(rect.width) * ceil(rect.height));
}

TlRecording *tl_easel_recording(const float *samples)
{
    static float noise[5 * N_SAMPLES];
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < G_N_ELEMENTS(noise); i++)
        noise[i] = (float)g_rand_double_range(random, -20, 20);
    char text[] = "Blink";
    const TlEvent event = {5, 0.5, text, TL_EVENT_ANNOTATION};
    const char *path = tl_test_scratch("easel.edf");
    g_autoptr(GError) error = NULL;
    tl_edf_write_synthetic(path, labels, TL_EASEL_RATE_HZ, samples != NULL ? samples : noise,
                           N_SAMPLES, &event, 1, &error);
    g_assert_no_error(error);
    TlRecording *recording = tl_recording_open(path, NULL, &error);
    g_assert_no_error(error);
    g_test_queue_destroy((GDestroyNotify)tl_recording_unref, recording);
    return recording;
}

TlScene *tl_easel_scene(const char *representation)
{
    g_autoptr(GError) error = NULL;
    const TlRecording *recording = tl_easel_recording(NULL);
    const TlRecipeOutline outline = {labels + 1, TL_EASEL_RATE_HZ, 4, representation};
    g_autoptr(TlRecipe) recipe = tl_recipe_new_from_outline(&outline, &error);
    g_assert_no_error(error);
    g_autoptr(JsonObject) card = tl_json_parse(
        "{\"format\": \"tracelight-card\", \"version\": 1, \"classes\": [\"A\", \"B\"]}", -1,
        "card", &error);
    g_autoptr(TlModelInfo) model = tl_model_info_new(recipe, card, "0", &error);
    g_assert_no_error(error);
    TlSegmentPlan *plan = tl_segment_plan_new(recording, recipe, true, NULL, &error);
    g_assert_no_error(error);
    TlAnalysis *analysis = tl_analysis_new(model, plan);
    for (size_t i = 0; i < 3; i++)
        tl_analysis_set_logits(analysis, i, (const float[]){0, i == 1 ? 5 : -5});

    TlScene *scene = g_new(TlScene, 1);
    *scene = (TlScene){recording, analysis,
                       .focus = {.to_s = TL_EASEL_SECONDS,
                                 .time_s = 6,
                                 .partner = -1,
                                 .band = TL_BAND_NONE,
                                 .opacity = 1}};
    g_test_queue_destroy((GDestroyNotify)tl_analysis_unref, analysis);
    g_test_queue_free(scene);
    return scene;
}

void tl_easel_plant(TlScene *scene, TlMethodKind kind, uint32_t resolves, TlRect where,
                    const float strengths[3])
{
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    const size_t n_rows = tl_axes_length(axes, axes->rows);
    const size_t n_columns = tl_axes_length(axes, axes->columns);
    TlExplanation *explanation =
        tl_analysis_explanation((TlAnalysis *)scene->analysis, &(TlMethod){.kind = kind}, 1);
    g_autofree float *relevance = g_new0(float, n_rows *n_columns);
    for (size_t segment = 0; segment < 3; segment++) {
        for (size_t row = 0; row < n_rows; row++)
            for (size_t column = 0; column < n_columns; column++)
                if (tl_rect_contains(where, ((double)column + 0.5) / (double)n_columns,
                                     ((double)row + 0.5) / (double)n_rows))
                    relevance[row * n_columns + column] = strengths[segment];
        tl_explanation_set(explanation, segment,
                           tl_attribution_new(axes, &(TlAttributionSource){relevance, resolves}));
    }
    TlSummary *summary = tl_summary_new(scene->analysis, explanation);
    g_test_queue_destroy((GDestroyNotify)tl_summary_free, summary);
    scene->explanation = explanation;
    scene->summary = summary;
}

float *tl_easel_picture(const TlScene *scene)
{
    g_autoptr(GError) error = NULL;
    float *picture = tl_inspect_picture(scene->analysis, scene->recording,
                                        (size_t)tl_scene_segment(scene), &error);
    g_assert_no_error(error);
    g_test_queue_free(picture);
    return picture;
}

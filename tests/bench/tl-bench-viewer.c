/* Times the viewer on a generated day of EEG, and prints the figures as JSON for viewer.py.
 *
 *   tracelight-bench-viewer FOLDER   where it writes, or finds, day.edf and tenth.edf */
#include "tl-envelope.h"
#include "tl-output-file.h"
#include "tl-random.h"
#include "tl-stats.h"
#include "tl-trace-plot.h"
#include "tl-trace-scales.h"

#include <math.h>
#include <stdio.h>
#include <sys/resource.h>

#define N_CHANNELS 32
#define RATE_HZ 256
#define DAY_S 86400
#define PAGE_S 10
#define WIDTH 1920
#define HEIGHT 1080
#define LOOP_S 97
#define N_RUNS 21

static const char *const labels[N_CHANNELS + 1] = {
    "Fp1", "Fp2", "AF3", "AF4", "F7", "F3",  "Fz",  "F4",  "F8",  "FC5", "FC1",
    "FC2", "FC6", "T7",  "C3",  "Cz", "C4",  "T8",  "CP5", "CP1", "CP2", "CP6",
    "P7",  "P3",  "Pz",  "P4",  "P8", "PO3", "PO4", "O1",  "Oz",  "O2"};
static const TlDisplayFilters filters = {0.5, 70, 50};

static void require(bool done, const GError *error)
{
    if (!done)
        g_error("%s", error->message);
}

static void append_field(GString *header, int width, const char *text)
{
    for (size_t i = 0; i < N_CHANNELS; i++)
        g_string_append_printf(header, "%-*s", width, text != NULL ? text : labels[i]);
}

/* Alpha over red and white noise, in steps of 0.1 µV; the same 97 s over and over. */
static void write_edf(const char *path, int32_t n_seconds)
{
    g_autoptr(GString) header = g_string_new(NULL);
    g_string_printf(header, "%-168s01.01.2008.00.00%-52d%-8d%-8d%-4d", "0", 256 * (N_CHANNELS + 1),
                    n_seconds, 1, N_CHANNELS);
    const char *const texts[] = {NULL, "", "uV", "-3000", "3000", "-30000", "30000", "", "256", ""};
    const int widths[] = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++)
        append_field(header, widths[i], texts[i]);
    const size_t record = (size_t)N_CHANNELS * RATE_HZ;
    g_autofree int16_t *loop = g_new(int16_t, LOOP_S * record);
    TlRandom random = tl_random_stream(1, 0);
    double red[N_CHANNELS] = {0};
    for (size_t i = 0; i < LOOP_S * record; i++) {
        const size_t channel = i / RATE_HZ % N_CHANNELS;
        const double phase = 2 * G_PI * 10 * (double)(i % RATE_HZ) / RATE_HZ + (double)channel;
        red[channel] = 0.97 * red[channel] + 3 * tl_random_normal(&random);
        loop[i] = GINT16_TO_LE(
            (int16_t)(10 * (red[channel] + 12 * sin(phase) + 4 * tl_random_normal(&random))));
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(TlOutputFile) file = tl_output_file_new(path, &error);
    require(file != NULL && tl_output_file_write(file, header->str, header->len, &error), error);
    for (int32_t at = 0; at < n_seconds; at += LOOP_S)
        require(tl_output_file_write(file, loop, MIN(n_seconds - at, LOOP_S) * record * 2, &error),
                error);
    require(tl_output_file_commit(file, &error), error);
}

static TlRecording *open_quick(const char *path)
{
    g_autoptr(GError) error = NULL;
    TlRecording *recording = tl_recording_open_quick(path, NULL, &error);
    require(recording != NULL, error);
    return recording;
}

static double ms_since(int64_t start_us)
{
    return (double)(g_get_monotonic_time() - start_us) / 1000;
}

/* What the window does before it can draw: the header, the scales, and the page with its margin. */
static double time_first_page_ms(const char *path)
{
    const int64_t start_us = g_get_monotonic_time();
    g_autoptr(TlRecording) recording = open_quick(path);
    g_autofree double *scales = tl_trace_scales_new(recording, NULL);
    g_autoptr(TlEnvelope) envelope = tl_envelope_new(&(TlTraceSource){recording});
    g_autoptr(TlTracePage) page = tl_envelope_page(
        envelope, (TlTraceWindow){0, N_CHANNELS, 0, 2.5 * PAGE_S}, 5 * WIDTH / 2, 1, NULL, NULL);
    g_assert(scales != NULL && page != NULL);
    return ms_since(start_us);
}

static void time_zooms(JsonObject *json, const TlRecording *recording)
{
    static const double pages_s[] = {DAY_S, 4 * 3600, 3600, 600, 60, PAGE_S, 0.2};
    g_autoptr(TlEnvelope) envelope = tl_envelope_new(&(TlTraceSource){recording, NULL, filters});
    JsonArray *zooms = tl_json_add_array(json, "zooms");
    for (size_t i = 0; i < G_N_ELEMENTS(pages_s); i++) {
        const int64_t start_us = g_get_monotonic_time();
        JsonObject *zoom = tl_json_append_object(zooms);
        for (double missing = 1; missing > 0;) {
            g_autoptr(TlTracePage) page =
                tl_envelope_page(envelope, (TlTraceWindow){0, N_CHANNELS, 0, 2.5 * pages_s[i]},
                                 5 * WIDTH / 2, 0.15, NULL, NULL);
            missing = page->missing;
        }
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        tl_json_set_number(zoom, "page_s", pages_s[i]);
        tl_json_set_number(zoom, "ms", ms_since(start_us));
        tl_json_set_number(zoom, "peak_mb", (double)usage.ru_maxrss * 1024 / 1e6);
    }
}

/* Random relevance for every channel and sample of the first page. */
static TlAnalysis *explain_first_page(const TlRecording *recording, TlExplanation **explanation)
{
    g_autoptr(TlRecipe) recipe =
        tl_recipe_new_from_outline(&(TlRecipeOutline){labels, RATE_HZ, 4, "raw"}, NULL);
    g_autoptr(JsonObject) card = tl_card_new("bench", (const char *[]){"A", "B", NULL});
    g_autoptr(TlModelInfo) model = tl_model_info_new(recipe, card, "0", NULL);
    TlRecording start = *recording;
    start.spans = &(TlSpan){0, 12, 0};
    TlAnalysis *analysis =
        tl_analysis_new(model, tl_segment_plan_new(&start, recipe, true, NULL, NULL));
    *explanation = tl_analysis_explanation(analysis, &(TlMethod){.kind = TL_METHOD_LRP}, 0);
    g_autofree float *relevance = g_new(float, N_CHANNELS * recipe->axes.n_times);
    TlRandom random = tl_random_stream(2, 0);
    for (size_t segment = 0; segment < analysis->plan->n_segments; segment++) {
        for (size_t i = 0; i < N_CHANNELS * recipe->axes.n_times; i++)
            relevance[i] = (float)tl_random_normal(&random);
        tl_analysis_set_logits(analysis, segment, (const float[]){1, 0});
        const TlAttributionSource source = {relevance, TL_RESOLVES_CHANNELS | TL_RESOLVES_TIME};
        tl_explanation_set(*explanation, segment, tl_attribution_new(&recipe->axes, &source));
    }
    return analysis;
}

static void stroke_plainly(TlCanvas *canvas, const TlTracePage *page, const TlDisplay *display)
{
    const double px_per_uv = display->px_per_mm / display->uv_per_mm[TL_CHANNEL_EEG];
    tl_canvas_set_color(canvas, canvas->style->ink);
    cairo_set_line_width(canvas->cr, 1);
    for (size_t row = 0; row < N_CHANNELS; row++) {
        const TlTracePoint *points = (const void *)page->points[row]->data;
        for (size_t i = 0; i < (size_t)PAGE_S * RATE_HZ; i++)
            cairo_line_to(canvas->cr, points[i].time_s * WIDTH / PAGE_S,
                          ((double)row + 0.5) * HEIGHT / N_CHANNELS + points[i].value * px_per_uv);
        cairo_stroke(canvas->cr);
    }
}

/* A whole frame, from a new surface on. With `page`, its samples are stroked plainly instead. */
static double time_frame_ms(const TlScene *scene, const double *scales, const TlTracePage *page,
                            const char *picture)
{
    const int64_t start_us = g_get_monotonic_time();
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
    cairo_t *cr = cairo_create(surface);
    g_auto(TlCanvas) canvas;
    tl_canvas_init(&canvas, cr, tl_plot_style_get(false), NULL);
    tl_canvas_set_color(&canvas, canvas.style->background);
    cairo_paint(cr);
    if (page != NULL) {
        stroke_plainly(&canvas, page, &scene->display);
    } else {
        g_autoptr(TlTracePage) own =
            tl_trace_page_derive(&(TlTraceSource){scene->recording, NULL, filters},
                                 (TlTraceWindow){0, N_CHANNELS, 0, PAGE_S}, WIDTH, NULL, NULL);
        tl_trace_plot_draw(&canvas, scene, own, scales, (TlRect){0, 0, WIDTH, HEIGHT});
    }
    const double elapsed_ms = ms_since(start_us);
    if (picture != NULL)
        cairo_surface_write_to_png(surface, picture);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return elapsed_ms;
}

static void time_drawing(JsonObject *json, const TlRecording *recording, const char *folder)
{
    TlExplanation *explanation;
    g_autoptr(TlAnalysis) analysis = explain_first_page(recording, &explanation);
    g_autoptr(TlSummary) summary = tl_summary_new(analysis, explanation);
    TlScene scene = {recording,
                     analysis,
                     explanation,
                     summary,
                     .focus = {.to_s = PAGE_S, .partner = -1, .band = TL_BAND_NONE, .opacity = 0.9},
                     .display = tl_display_usual()};
    scene.display.filters = filters;
    g_autofree double *scales = tl_trace_scales_new(recording, NULL);
    g_autoptr(TlTracePage) page =
        tl_trace_page_derive(&(TlTraceSource){recording, NULL, filters},
                             (TlTraceWindow){0, N_CHANNELS, 0, PAGE_S}, 100 * WIDTH, NULL, NULL);
    g_autofree char *picture = g_build_filename(folder, "page.png", NULL);
    time_frame_ms(&scene, scales, NULL, picture);
    double times_ms[2][N_RUNS];
    for (size_t run = 0; run < N_RUNS; run++)
        for (size_t side = 0; side < 2; side++)
            times_ms[side][run] = time_frame_ms(&scene, scales, side == 0 ? NULL : page, NULL);
    tl_json_set_number(json, "draw_ms", tl_quantile(times_ms[0], N_RUNS, 0.5));
    tl_json_set_number(json, "cairo_ms", tl_quantile(times_ms[1], N_RUNS, 0.5));
}

int main(int argc, char **argv)
{
    g_assert(argc == 2);
    g_autofree char *day = g_build_filename(argv[1], "day.edf", NULL);
    g_autofree char *tenth = g_build_filename(argv[1], "tenth.edf", NULL);
    const char *const paths[] = {day, tenth};
    for (size_t side = 0; side < 2; side++)
        if (!g_file_test(paths[side], G_FILE_TEST_EXISTS))
            write_edf(paths[side], side == 0 ? DAY_S : DAY_S / 10);
    double times_ms[2][N_RUNS];
    for (size_t run = 0; run < N_RUNS; run++)
        for (size_t side = 0; side < 2; side++)
            times_ms[side][run] = time_first_page_ms(paths[side]);
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_number(json, "day_ms", tl_quantile(times_ms[0], N_RUNS, 0.5));
    tl_json_set_number(json, "tenth_ms", tl_quantile(times_ms[1], N_RUNS, 0.5));
    g_autoptr(TlRecording) recording = open_quick(day);
    time_zooms(json, recording);
    time_drawing(json, recording, argv[1]);
    g_autofree char *text = tl_json_to_string(json, false);
    puts(text);
    return 0;
}

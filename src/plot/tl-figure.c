/* Reads what a figure needs, lays the plots out in a column for each explanation, and writes it. */
#include "tl-figure.h"

#include "tl-card.h"
#include "tl-input-plot.h"
#include "tl-inspect.h"
#include "tl-scalogram-plot.h"
#include "tl-scalp-plot.h"
#include "tl-ticks.h"
#include "tl-trace-plot.h"
#include "tl-trace-scales.h"
#include "tl-wording.h"

#include <cairo-svg.h>
#include <math.h>

#define MARGIN 24
#define COLUMN_WIDTH 820
#define TITLE_HEIGHT 46
#define ROW_HEIGHT 22
#define MAX_ROWS 64
#define SCALOGRAM_HEIGHT 180
#define MAPS_HEIGHT 360
#define FOOTER_HEIGHT 36
#define PNG_SCALE 2

typedef struct {
    TlScene scenes[2];
    TlSummary *summaries[2];
    size_t n_columns;
    size_t segment;
    size_t n_rows;
    TlTracePage *page;
    double *scales;
    TlScalogram *scalogram;
    float *picture;
} Figure;

static void figure_clear(Figure *figure)
{
    for (size_t i = 0; i < figure->n_columns; i++)
        tl_summary_free(figure->summaries[i]);
    g_clear_pointer(&figure->page, tl_trace_page_free);
    g_clear_pointer(&figure->scalogram, tl_scalogram_free);
    g_free(figure->scales);
    g_free(figure->picture);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Figure, figure_clear)

/* The segment fills the page, and its strongest clue is selected. */
static TlFocus focus_on(const TlAnalysis *analysis, const TlAttribution *attribution, size_t index,
                        size_t n_rows)
{
    const TlSegment *segment = &analysis->plan->segments[index];
    const double length_s = segment->end_s - segment->start_s;
    TlFocus focus = {.from_s = segment->start_s,
                     .to_s = segment->end_s,
                     .time_s = segment->start_s + length_s / 2,
                     .channel = (int32_t)analysis->plan->channels[0],
                     .partner = -1,
                     .band = TL_BAND_NONE,
                     .opacity = 1};
    if (attribution->n_clues > 0) {
        const TlClue *clue = &attribution->clues[0];
        const TlFinding finding = {clue->channel,
                                   clue->partner,
                                   clue->band,
                                   index,
                                   segment->start_s + clue->from * length_s,
                                   segment->start_s + clue->to * length_s};
        tl_focus_set_finding(&focus, analysis, &finding);
    }
    focus.first_channel = (size_t)focus.channel >= n_rows ? focus.channel + 1 - n_rows : 0;
    return focus;
}

static bool read_data(Figure *figure, GError **error)
{
    const TlScene *scene = &figure->scenes[0];
    const TlRecording *recording = scene->recording;
    const TlFocus *focus = &scene->focus;
    figure->scales = tl_trace_scales_new(recording, error);
    if (figure->scales == NULL)
        return false;
    figure->page = tl_trace_page_new(recording, focus->first_channel, figure->n_rows, focus->from_s,
                                     focus->to_s, PNG_SCALE * COLUMN_WIDTH, NULL, error);
    if (figure->page == NULL)
        return false;
    figure->scalogram =
        tl_scalogram_new(recording, scene->analysis->model->recipe, (size_t)focus->channel,
                         focus->from_s, focus->to_s, COLUMN_WIDTH, NULL, error);
    if (figure->scalogram == NULL)
        return false;
    figure->picture = tl_inspect_picture(scene->analysis, recording, figure->segment, error);
    return figure->picture != NULL;
}

static double content_width(const Figure *figure)
{
    return (double)figure->n_columns * (COLUMN_WIDTH + MARGIN) - MARGIN;
}

static double traces_height(const Figure *figure)
{
    return MAX((double)figure->n_rows * ROW_HEIGHT, 160) + 44;
}

static double column_height(const Figure *figure)
{
    return TITLE_HEIGHT + traces_height(figure) + SCALOGRAM_HEIGHT + MAPS_HEIGHT;
}

/* Returns where it ends. */
static double draw_heading(TlCanvas *canvas, const Figure *figure)
{
    const TlScene *scene = &figure->scenes[0];
    const TlModelInfo *model = scene->analysis->model;
    const TlResult result = tl_analysis_result(scene->analysis);
    const TlColor *ink = &canvas->style->ink;
    TlRect line = {MARGIN, MARGIN, content_width(figure), 0};

    g_autofree char *headline = tl_wording_headline(scene->analysis, &result);
    g_autofree char *tally = tl_wording_tally(scene->analysis, &result);
    g_autofree char *name = g_filename_display_basename(scene->recording->path);
    g_autofree char *title = g_strdup_printf(
        scene->recording->synthetic ? _("%s (synthetic): %s") : _("%s: %s"), name, headline);
    line.y += tl_canvas_paragraph(canvas, line, (TlText){.size_px = 20, .bold = true, .color = ink},
                                  title);

    g_auto(GStrv) evidence = tl_card_evidence(model);
    g_autofree char *sentences = g_strjoinv(" ", evidence);
    g_autofree char *text =
        g_strdup_printf(_("Mean probability %.2f · %s · model %s\n%s"),
                        result.probabilities[result.class_index], tally, model->name, sentences);
    line.y += tl_canvas_paragraph(canvas, line, (TlText){.size_px = 13, .color = ink}, text);
    g_autofree char *caveats = tl_wording_caveats(scene->analysis);
    const char *warnings[] = {scene->analysis->plan->unfamiliar ? tl_unfamiliar_warning() : "",
                              caveats};
    for (size_t i = 0; i < G_N_ELEMENTS(warnings); i++)
        if (*warnings[i] != '\0')
            line.y += tl_canvas_paragraph(
                canvas, line, (TlText){.size_px = 13, .bold = true, .color = ink}, warnings[i]);
    return line.y + 16;
}

static void draw_column(TlCanvas *canvas, const Figure *figure, size_t column, double top)
{
    const TlScene *scene = &figure->scenes[column];
    const TlExplanation *explanation = scene->explanation;
    const TlText bold = {.size_px = 12, .bold = true, .color = &canvas->style->ink};
    TlRect rect = {MARGIN + (double)column * (COLUMN_WIDTH + MARGIN), top, COLUMN_WIDTH, 0};

    g_autofree char *method = tl_explanation_title(scene->analysis->model, explanation->method.kind,
                                                   explanation->class_index);
    g_autofree char *time = tl_format_time_range(scene->focus.from_s, scene->focus.to_s);
    g_autofree char *title = g_strdup_printf("%s · %s", method, time);
    g_autofree char *limits = tl_wording_limits(explanation, scene->summary);
    tl_canvas_horizontal(canvas, rect.x, tl_rect_right(rect), top, canvas->style->grid);
    tl_canvas_text(canvas, rect.x, top + 18,
                   (TlText){.size_px = 15, .bold = true, .color = &canvas->style->ink}, title);
    tl_canvas_text(canvas, rect.x, top + 36, (TlText){.size_px = 12}, limits);

    rect = (TlRect){rect.x, top + TITLE_HEIGHT, rect.width, traces_height(figure)};
    tl_trace_plot_draw(canvas, scene, figure->page, figure->scales, rect);
    rect = (TlRect){rect.x, tl_rect_bottom(rect), rect.width, SCALOGRAM_HEIGHT};
    tl_scalogram_plot_draw(canvas, scene, figure->scalogram, NULL, rect);
    rect = (TlRect){rect.x, tl_rect_bottom(rect) + 30,
                    (tl_scalp_plot_applies(scene) ? 0.54 : 1) * COLUMN_WIDTH, MAPS_HEIGHT - 30};
    tl_canvas_text(canvas, rect.x + 30, rect.y - 10, bold, _("Model input"));
    tl_input_plot_draw(canvas, scene, figure->picture, NULL, rect);
    if (!tl_scalp_plot_applies(scene))
        return;
    rect = (TlRect){tl_rect_right(rect), rect.y, COLUMN_WIDTH - rect.width, rect.height};
    tl_canvas_text(canvas, rect.x + 30, rect.y - 10, bold, _("Scalp map"));
    tl_scalp_plot_draw(canvas, scene, rect);
}

/* Draws all of it, or only the heading, and returns the whole height. */
static double draw(const Figure *figure, cairo_surface_t *surface, double scale, bool whole)
{
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, scale, scale);
    g_auto(TlCanvas) canvas;
    tl_canvas_init(&canvas, cr, tl_plot_style_get(false), NULL);
    tl_canvas_set_color(&canvas, canvas.style->background);
    cairo_paint(cr);
    const double top = draw_heading(&canvas, figure);
    const double bottom = top + column_height(figure);
    for (size_t i = 0; whole && i < figure->n_columns; i++)
        draw_column(&canvas, figure, i, top);
    g_autofree char *footer = g_strjoin(
        " ", _("Orange speaks for the class and blue against it; arcs join the strongest pairs."),
        tl_wording_disclaimer(), NULL);
    tl_canvas_paragraph(&canvas, (TlRect){MARGIN, bottom + 4, content_width(figure), 0},
                        (TlText){0}, footer);
    cairo_destroy(cr);
    return ceil(bottom + FOOTER_HEIGHT);
}

static bool render(const Figure *figure, bool png, const char *path, GError **error)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    const double width = content_width(figure) + 2 * MARGIN;
    const double height = draw(figure, surface, PNG_SCALE, false);
    cairo_surface_destroy(surface);

    g_autoptr(GByteArray) bytes = g_byte_array_new();
    surface =
        png ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(PNG_SCALE * width),
                                         (int)(PNG_SCALE * height))
            : cairo_svg_surface_create_for_stream(tl_canvas_append_bytes, bytes, width, height);
    draw(figure, surface, png ? PNG_SCALE : 1, true);
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    if (png)
        status = cairo_surface_write_to_png_stream(surface, tl_canvas_append_bytes, bytes);
    return tl_canvas_write_file(surface, status, bytes, path, error);
}

bool tl_figure_format(const char *path, bool *png, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    *png = g_str_has_suffix(lower, ".png");
    return *png || g_str_has_suffix(lower, ".svg") ||
           tl_fail(error, TL_ERROR_USAGE, _("The name “%s” must end in .png or .svg"), path);
}

bool tl_figure_write(const TlRecording *recording, const TlAnalysis *analysis,
                     const TlExplanation *first, const TlExplanation *second, int64_t segment,
                     const char *path, GError **error)
{
    bool png = false;
    if (!tl_figure_format(path, &png, error))
        return false;

    const TlExplanation *explanations[] = {first, second};
    g_auto(Figure) figure = {.n_columns = second != NULL ? 2 : 1,
                             .n_rows = MIN(recording->n_channels, MAX_ROWS)};
    for (size_t i = 0; i < figure.n_columns; i++)
        figure.summaries[i] = tl_summary_new(analysis, explanations[i]);
    const TlSummary *summary = figure.summaries[0];
    if (segment != TL_FIGURE_STRONGEST)
        figure.segment = (size_t)segment;
    else if (summary->n_findings > 0)
        figure.segment = summary->findings[0].segment;
    for (size_t i = 0; i < figure.n_columns; i++)
        if (figure.segment >= analysis->plan->n_segments ||
            tl_explanation_get(explanations[i], figure.segment) == NULL)
            return tl_fail(error, TL_ERROR_USAGE,
                           _("Cannot draw “%s”: segment %zu has no explanation"), path,
                           figure.segment);

    const TlFocus focus = focus_on(analysis, tl_explanation_get(first, figure.segment),
                                   figure.segment, figure.n_rows);
    for (size_t i = 0; i < figure.n_columns; i++)
        figure.scenes[i] =
            (TlScene){recording, analysis, explanations[i], figure.summaries[i], focus};
    return read_data(&figure, error) && render(&figure, png, path, error);
}

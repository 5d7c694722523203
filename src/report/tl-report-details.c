/* The pages after the first: excerpts under their heat, the model's input, and all that the
 * reviewer wrote. */
#include "tl-average-plates.h"
#include "tl-input-plot.h"
#include "tl-inspect.h"
#include "tl-report-parts.h"
#include "tl-scalp-plot.h"
#include "tl-ticks.h"
#include "tl-trace-plot.h"
#include "tl-trace-scales.h"

#define N_EXCERPTS 3
#define MAX_ROWS 24
#define ROW_HEIGHT 18
#define MIN_EXCERPT_S 6
#define EXCERPT_COLUMNS 2000
#define MAPS_HEIGHT 330

static TlScene scene_at(const TlReportSubject *subject, size_t rank)
{
    TlScene scene = subject->scene;
    const TlFinding *finding = &scene.summary->findings[rank];
    const TlSegment *segment = &scene.analysis->plan->segments[finding->segment];
    const double length_s = MAX(segment->end_s - segment->start_s, MIN_EXCERPT_S);
    scene.focus.channel = (int32_t)scene.analysis->plan->channels[0];
    tl_focus_set_finding(&scene.focus, scene.analysis, finding);
    scene.focus.from_s = MAX(MIN((segment->start_s + segment->end_s - length_s) / 2,
                                 scene.recording->duration_s - length_s),
                             0);
    scene.focus.to_s = scene.focus.from_s + length_s;
    scene.focus.whole_recording = false;
    /* A montage that leaves out the finding's channels would not show it. */
    if (tl_montage_find(scene.montage, scene.focus.channel, 0) < 0 ||
        (scene.focus.partner >= 0 && tl_montage_find(scene.montage, scene.focus.partner, 0) < 0))
        scene.montage = NULL;
    return scene;
}

static bool add_excerpt(TlSheets *sheets, const TlReportSubject *subject, size_t rank,
                        const double *scales, GError **error)
{
    TlScene scene = scene_at(subject, rank);
    /* The file's own annotations may name the patient. */
    TlRecording shown = *scene.recording;
    shown.n_events = subject->anonymous ? 0 : shown.n_events;
    const TlTraceSource source = {scene.recording, scene.montage, scene.display.filters};
    scene.recording = &shown;
    const size_t n_rows = MIN(tl_montage_count(scene.montage, &shown), MAX_ROWS);
    const double height = MAX((double)n_rows * ROW_HEIGHT, 130) + 62;
    const int64_t row = tl_montage_find(scene.montage, scene.focus.channel, 0);
    scene.focus.first_channel = (size_t)MAX(row - MAX_ROWS / 2, 0);
    const TlTraceRows rows = tl_trace_plot_rows(&scene, height);
    g_autoptr(TlTracePage) page = tl_trace_page_derive(
        &source, (TlTraceWindow){rows.first, rows.count, scene.focus.from_s, scene.focus.to_s},
        EXCERPT_COLUMNS, NULL, error);
    if (page == NULL)
        return false;
    g_autofree char *finding = tl_report_describe_finding(subject, rank);
    g_autofree char *title = g_strdup_printf(_("Finding %zu: %s"), rank + 1, finding);
    g_autofree char *filters = tl_display_filters_describe(&scene.display.filters);
    g_autofree char *caption = g_strdup_printf(
        _("%s, %s. Orange speaks for %s and blue against it."),
        scene.montage != NULL ? scene.montage->title : tl_montage_kind_title(TL_MONTAGE_RECORDED),
        filters, scene.analysis->model->classes[scene.explanation->class_index]);
    tl_sheets_heading(sheets, title, height + 20);
    const TlRect rect = tl_sheets_take(sheets, height);
    tl_trace_plot_draw(&sheets->canvas, &scene, page, scales, rect);
    tl_sheets_caption(sheets, caption);
    return true;
}

static bool add_maps(TlSheets *sheets, const TlReportSubject *subject, GError **error)
{
    const TlScene scene = scene_at(subject, 0);
    const size_t index = scene.summary->findings[0].segment;
    g_autofree float *picture = tl_inspect_picture(scene.analysis, scene.recording, index, error);
    if (picture == NULL)
        return false;
    const TlSegment *segment = &scene.analysis->plan->segments[index];
    g_autofree char *time = tl_format_time_range(segment->start_s, segment->end_s);
    g_autofree char *title = g_strdup_printf(_("The model’s input and the scalp at %s"), time);
    tl_sheets_heading(sheets, title, MAPS_HEIGHT);
    const TlRect rect = tl_sheets_take(sheets, MAPS_HEIGHT);
    const double split = 0.58 * rect.width;
    tl_input_plot_draw(&sheets->canvas, &scene, picture, NULL,
                       (TlRect){rect.x, rect.y, split, rect.height});
    tl_scalp_plot_draw(&sheets->canvas, &scene,
                       (TlRect){rect.x + split, rect.y, rect.width - split, rect.height});
    return true;
}

/* A failure to average, as when no beat is found, is told in the picture's place. */
static void add_average(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlScene *scene = &subject->scene;
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    /* Of other inputs, the first page's scalp map says as much. */
    if ((axes->columns != TL_AXIS_TIME && axes->columns != TL_AXIS_FEATURE) ||
        !tl_average_applies(scene->analysis, scene->explanation, scene->recording))
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) plates = tl_average_plates_new(
        &(TlAverageSource){scene->analysis, scene->explanation, scene->recording, -1}, NULL,
        &error);
    const TlPlate *plate = plates != NULL ? plates->pdata[0] : NULL;
    g_autofree char *caption =
        tl_report_clean_text(subject, plate != NULL ? plate->caption : error->message);
    if (plate != NULL)
        tl_sheets_chart(sheets, plate->name, plate->chart, caption);
    else
        tl_sheets_caption(sheets, caption);
}

static bool add_plots(TlSheets *sheets, const TlReportSubject *subject, GError **error)
{
    const TlSummary *summary = subject->scene.summary;
    if (summary == NULL || summary->n_findings == 0)
        return true;
    g_autofree double *scales = tl_trace_scales_new(subject->scene.recording, error);
    if (scales == NULL)
        return false;
    add_average(sheets, subject);
    for (size_t i = 0; i < MIN(summary->n_findings, N_EXCERPTS); i++)
        if (!add_excerpt(sheets, subject, i, scales, error))
            return false;
    return !tl_scalp_plot_applies(&subject->scene) || add_maps(sheets, subject, error);
}

static void add_text(TlSheets *sheets, const TlReportSubject *subject, const char *title,
                     TlTextKind kind)
{
    g_autofree char *text = tl_report_clean_text(subject, subject->session->remarks->texts[kind]);
    if (*text == '\0')
        return;
    tl_sheets_heading(sheets, title, 36);
    tl_sheets_text(sheets, 0, (TlText){0}, text);
}

static void add_opinions(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlScene *scene = &subject->scene;
    bool begun = false;
    for (size_t i = 0; scene->summary != NULL && i < scene->summary->n_findings; i++) {
        if (tl_remarks_get_opinion(subject->session->remarks, scene->analysis, scene->explanation,
                                   &scene->summary->findings[i]) == TL_OPINION_NONE)
            continue;
        if (!begun)
            tl_sheets_heading(sheets, _("The reviewer on the findings"), 36);
        begun = true;
        g_autofree char *name = g_strdup_printf(_("Finding %zu"), i + 1);
        g_autofree char *finding = tl_report_describe_finding(subject, i);
        tl_sheets_fact(sheets, name, finding);
    }
}

static void add_annotations(TlSheets *sheets, const TlReportSubject *subject)
{
    const GPtrArray *annotations = subject->session->remarks->annotations;
    if (annotations->len > 0)
        tl_sheets_heading(sheets, _("Annotations"), 36);
    for (guint i = 0; i < annotations->len; i++) {
        const TlAnnotation *annotation = annotations->pdata[i];
        g_autofree char *time =
            annotation->duration_s > 0
                ? tl_format_time_range(annotation->onset_s,
                                       annotation->onset_s + annotation->duration_s)
                : tl_format_time(annotation->onset_s, 0.1);
        g_autofree char *title = tl_annotation_title(annotation);
        g_autofree char *clean = tl_report_clean_text(subject, title);
        g_autofree char *place = tl_annotation_place(annotation);
        g_autofree char *text = g_strdup_printf("%s · %s", clean, place);
        tl_sheets_fact(sheets, time, text);
    }
}

/* The first page has room only for the start of these. */
static void add_file_warnings(TlSheets *sheets, const TlReportSubject *subject)
{
    char **warnings = subject->scene.recording->warnings;
    if (g_strv_length(warnings) <= TL_FRONT_FILE_WARNINGS)
        return;
    tl_sheets_heading(sheets, _("Warnings about the file"), 36);
    for (size_t i = 0; warnings[i] != NULL; i++) {
        g_autofree char *text = tl_report_clean_text(subject, warnings[i]);
        tl_sheets_text(sheets, 0, (TlText){0}, text);
    }
}

bool tl_report_add_details(TlSheets *sheets, const TlReportSubject *subject, bool with_conclusion,
                           GError **error)
{
    if (with_conclusion)
        add_text(sheets, subject, _("Reviewer’s conclusion, in full"), TL_TEXT_CONCLUSION);
    if (!add_plots(sheets, subject, error) || !tl_report_add_events(sheets, subject, error))
        return false;
    add_opinions(sheets, subject);
    add_text(sheets, subject, _("Notes"), TL_TEXT_NOTES);
    add_annotations(sheets, subject);
    add_file_warnings(sheets, subject);
    return true;
}

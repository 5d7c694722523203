/* The first page: who and what, the result with its evidence and warnings, the signal's quality and
 * the conclusion; then as much of the explanation as there is room for. */
#include "tl-card.h"
#include "tl-overview-plot.h"
#include "tl-report-parts.h"
#include "tl-scalp-plot.h"
#include "tl-ticks.h"
#include "tl-wording.h"

#define OVERVIEW_HEIGHT 72
#define MAP_HEIGHT 250
#define MIN_MAP_HEIGHT 150
#define MAP_WIDTH 320
#define FINDING_HEIGHT 20
#define MAX_FACT_CHARS 240

/* No text from a file or a user may push the result off the page. */
static void add_brief_fact(TlSheets *sheets, const char *name, const char *text)
{
    g_autofree char *line =
        g_strdelimit(g_utf8_make_valid(text != NULL ? text : "", -1), "\n\r", ' ');
    const bool cut = g_utf8_strlen(line, -1) > MAX_FACT_CHARS;
    g_autofree char *head = g_utf8_substring(line, 0, cut ? MAX_FACT_CHARS : -1);
    g_autofree char *brief = g_strconcat(head, cut ? "…" : "", NULL);
    tl_sheets_fact(sheets, name, brief);
}

static void add_title(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlRect rect = tl_sheets_take(sheets, 40);
    TlCanvas *canvas = &sheets->canvas;
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(now, "%Y-%m-%d");
    g_autofree char *made = g_strdup_printf("Tracelight %s · %s", TL_VERSION, date);
    tl_canvas_text(canvas, rect.x, rect.y + 12,
                   (TlText){.size_px = 22, .bold = true, .color = &canvas->style->ink},
                   subject->scene.recording->synthetic ? _("Review of a synthetic recording")
                                                       : _("Review of a recording"));
    tl_canvas_text(canvas, tl_rect_right(rect), rect.y + 16, (TlText){.align = 1}, made);
}

static void add_identity(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlSession *session = subject->session;
    const TlRecording *recording = subject->scene.recording;
    g_autofree char *file = g_filename_display_basename(recording->path);
    g_autofree char *length = tl_format_time(recording->duration_s, 1);
    g_autofree char *channels = tl_wording_channels(recording);
    g_autofree char *facts = g_strjoin(" · ", recording->format, channels, length,
                                       subject->anonymous ? NULL : session->recorded, NULL);
    if (subject->anonymous) {
        tl_sheets_fact(sheets, _("Patient"), _("Identity left out"));
    } else {
        add_brief_fact(sheets, _("Patient"),
                       session->patient != NULL ? session->patient : _("Not given"));
        add_brief_fact(sheets, _("Session"),
                       g_str_equal(session->name, file) ? NULL : session->name);
        add_brief_fact(sheets, _("File"), file);
    }
    tl_sheets_fact(sheets, _("Recording"), facts);
    const TlBeats *beats = subject->scene.beats;
    if (beats == NULL)
        return;
    const TlRhythm rhythm = tl_beats_rhythm(beats, 0, recording->duration_s);
    g_autofree char *figures = tl_rhythm_describe(&rhythm);
    g_autofree char *heart = g_strdup_printf(_("%s. From beats found automatically in %s."),
                                             figures, recording->channels[beats->channel].label);
    add_brief_fact(sheets, _("Heart"), heart);
}

static void add_warning(TlSheets *sheets, const TlReportSubject *subject, const char *warning)
{
    if (warning == NULL || *warning == '\0')
        return;
    const TlText bold = {.bold = true};
    g_autofree char *text = tl_report_clean_text(subject, warning);
    const TlRect box = tl_sheets_take(sheets, tl_sheets_measure(sheets, 12, bold, text) + 5);
    const TlColor amber = tl_color_from_oklch((TlOklch){0.75, 0.16, 70});
    tl_canvas_fill(&sheets->canvas, box, tl_color_fade(amber, 0.16));
    tl_canvas_fill(&sheets->canvas, (TlRect){box.x, box.y, 4, box.height}, amber);
    sheets->y = box.y + 4;
    tl_sheets_text(sheets, 12, bold, text);
    sheets->y += 5;
}

static void add_warnings(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlScene *scene = &subject->scene;
    g_autofree char *caveats = tl_wording_caveats(scene->analysis);
    g_autofree char *bad = tl_wording_bad_inputs(scene, subject->setup->bad);
    g_autoptr(GArray) exclusions =
        tl_annotations_exclusions(subject->session->remarks->annotations, scene->recording);
    add_warning(sheets, subject,
                scene->analysis->plan->unfamiliar ? tl_unfamiliar_warning() : NULL);
    add_warning(sheets, subject,
                tl_exclusions_are_kept(exclusions, scene->analysis) ? NULL : tl_wording_outdated());
    add_warning(sheets, subject, bad);
    add_warning(sheets, subject, caveats);
}

static void add_result(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlAnalysis *analysis = subject->scene.analysis;
    tl_sheets_heading(sheets, _("Result"), 0);
    if (analysis == NULL) {
        tl_sheets_text(sheets, 0, (TlText){0}, _("No model has been run on this recording."));
        return;
    }
    const TlModelInfo *model = analysis->model;
    const TlResult result = tl_analysis_result(analysis);
    g_autofree char *title = tl_wording_headline(analysis, &result);
    g_autofree char *headline = result.n_done < analysis->plan->n_segments
                                    ? g_strdup_printf(_("So far: %s"), title)
                                    : g_strdup(title);
    g_autofree char *tally = tl_wording_tally(analysis, &result);
    g_autofree char *figures = g_strdup_printf(_("Mean probability %.2f · %s"),
                                               result.probabilities[result.class_index], tally);
    g_auto(GStrv) sentences = tl_card_evidence(model);
    g_autofree char *evidence = g_strjoinv(" ", sentences);
    g_autofree char *name = g_strdup_printf("%s (%s)", model->title, model->name);
    tl_sheets_text(sheets, 0, (TlText){.size_px = 20, .bold = true}, headline);
    tl_sheets_text(sheets, 0, (TlText){0}, figures);
    sheets->y += 4;
    add_warnings(sheets, subject);
    tl_sheets_fact(sheets, _("How far to trust it"), evidence);
    add_brief_fact(sheets, _("Model"), name);
    tl_sheets_fact(sheets, "SHA-256", model->hash);
    const TlRect rect = tl_sheets_take(sheets, OVERVIEW_HEIGHT);
    tl_overview_plot_draw(&sheets->canvas, &subject->scene, rect);
}

static char *describe_segments(const TlSegmentPlan *plan)
{
    size_t counts[TL_N_LEFT_OUT_REASONS] = {0};
    for (size_t i = 0; i < plan->n_left_out; i++)
        counts[plan->left_out[i].reason]++;
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%zu of %zu usable"), plan->n_segments,
                    plan->n_segments + plan->n_left_out);
    for (TlLeftOutReason reason = 0; reason < TL_N_LEFT_OUT_REASONS; reason++)
        if (counts[reason] > 0)
            g_string_append_printf(text, " · %s: %zu", tl_left_out_title(reason), counts[reason]);
    return g_string_free(text, FALSE);
}

static char *describe_channels(const TlReportSubject *subject)
{
    const TlRecording *recording = subject->scene.recording;
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        if (channel->usable && tl_keys_find(subject->setup->bad, (int64_t)i) < 0)
            continue;
        g_string_append(text, text->len > 0 ? ", " : "");
        g_string_append_printf(text, channel->usable ? _("%s marked bad") : _("%s holds no signal"),
                               channel->label);
    }
    if (text->len == 0)
        g_string_assign(text, _("None is marked bad"));
    return g_string_free(text, FALSE);
}

static void add_quality(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlScene *scene = &subject->scene;
    const TlRecording *recording = scene->recording;
    double recorded_s = 0;
    size_t n_artefacts = 0;
    for (size_t i = 0; i < recording->n_spans; i++)
        recorded_s += recording->spans[i].duration_s;
    for (size_t i = 0; i < scene->n_marks; i++)
        n_artefacts += scene->marks[i].artefact;
    g_autofree char *segments =
        scene->analysis != NULL ? describe_segments(scene->analysis->plan) : NULL;
    g_autofree char *channels = describe_channels(subject);
    g_autofree char *artefacts = g_strdup_printf(
        ngettext("%zu marked by the reviewer", "%zu marked by the reviewer", n_artefacts),
        n_artefacts);
    g_autofree char *lost = tl_format_time(recording->duration_s - recorded_s, 0.1);
    g_autofree char *breaks =
        g_strdup_printf(_("%zu, with %s not recorded"), recording->n_spans - 1, lost);
    tl_sheets_heading(sheets, _("Signal quality"), 20);
    tl_sheets_fact(sheets, _("Segments"), segments);
    add_brief_fact(sheets, _("Channels"), channels);
    tl_sheets_fact(sheets, _("Artefacts"), n_artefacts > 0 ? artefacts : NULL);
    tl_sheets_fact(sheets, _("Breaks"), recording->n_spans > 1 ? breaks : NULL);
    for (size_t i = 0; i < TL_FRONT_FILE_WARNINGS && recording->warnings[i] != NULL; i++) {
        g_autofree char *text = tl_report_clean_text(subject, recording->warnings[i]);
        add_brief_fact(sheets, i == 0 ? _("The file") : "", text);
    }
}

static bool add_conclusion(TlSheets *sheets, const TlReportSubject *subject)
{
    g_autofree char *text =
        tl_report_clean_text(subject, subject->session->remarks->texts[TL_TEXT_CONCLUSION]);
    tl_sheets_heading(sheets, _("Reviewer’s conclusion"), 20);
    const bool fits = tl_sheets_measure(sheets, 0, (TlText){0}, text) <= tl_sheets_room(sheets);
    if (fits && *text != '\0')
        tl_sheets_text(sheets, 0, (TlText){0}, text);
    else
        tl_sheets_text(sheets, 0, (TlText){.color = &sheets->canvas.style->dim},
                       *text == '\0' ? _("None has been written.")
                                     : _("It is too long for this page, and follows in full."));
    return fits || *text == '\0';
}

static void add_findings(TlSheets *sheets, const TlReportSubject *subject)
{
    const TlScene *scene = &subject->scene;
    g_autofree char *method = tl_explanation_title(
        scene->analysis->model, scene->explanation->method.kind, scene->explanation->class_index);
    g_autofree char *title = g_strdup_printf(_("Where the model found its evidence: %s"), method);
    g_autofree char *limits = tl_wording_limits(scene->explanation, scene->summary);
    g_autofree char *note = g_strjoin(
        " ", _("Heat shows what the model used, which may be an artefact or the recording set-up."),
        limits, NULL);
    const TlText small = {.size_px = 11, .color = &sheets->canvas.style->dim};
    const double note_height = tl_sheets_measure(sheets, 0, small, note);
    tl_sheets_heading(sheets, title, MIN_MAP_HEIGHT + note_height);
    const TlRect rect =
        tl_sheets_take(sheets, MIN(tl_sheets_room(sheets) - note_height, MAP_HEIGHT));
    TlCanvas *canvas = &sheets->canvas;
    const TlText text = {.size_px = TL_SHEET_TEXT_PX,
                         .max_width = rect.width - MAP_WIDTH,
                         .color = &canvas->style->ink};
    for (size_t i = 0; i < MIN(scene->summary->n_findings, (size_t)(rect.height / FINDING_HEIGHT));
         i++) {
        g_autofree char *finding = tl_report_describe_finding(subject, i);
        g_autofree char *line = g_strdup_printf("%zu.  %s", i + 1, finding);
        tl_canvas_text(canvas, rect.x, rect.y + ((double)i + 0.5) * FINDING_HEIGHT, text, line);
    }
    if (scene->summary->n_findings == 0)
        tl_canvas_text(canvas, rect.x, rect.y + 10, text, _("Nothing speaks for this class."));
    if (tl_scalp_plot_applies(scene))
        tl_scalp_plot_draw(
            canvas, scene,
            (TlRect){tl_rect_right(rect) - MAP_WIDTH, rect.y, MAP_WIDTH, rect.height});
    tl_sheets_text(sheets, 0, small, note);
}

bool tl_report_add_front(TlSheets *sheets, const TlReportSubject *subject)
{
    add_title(sheets, subject);
    add_identity(sheets, subject);
    add_result(sheets, subject);
    add_quality(sheets, subject);
    const bool concluded = add_conclusion(sheets, subject);
    if (subject->scene.explanation != NULL)
        add_findings(sheets, subject);
    return concluded;
}

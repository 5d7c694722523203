/* What the reviewer removed by ICA, and the epochs of the signal that was left. */
#include "tl-annotation-files.h"
#include "tl-component-chart.h"
#include "tl-epoch-image-chart.h"
#include "tl-erp-chart.h"
#include "tl-removal-plot.h"
#include "tl-report-parts.h"
#include "tl-trial-reader.h"

#include <math.h>

#define MAX_SHOWN_COMPONENTS 6
#define COMPONENT_HEIGHT 120
#define REMOVAL_HEIGHT 190
#define CHART_HEIGHT 190
#define EXCERPT_S 10
#define SEARCHED_S 600
#define COLUMNS 1500

/* Draws the charts side by side, and frees them. */
static void add_charts(TlSheets *sheets, double height, TlChart *left, TlChart *right)
{
    const TlRect rect = tl_sheets_take(sheets, height);
    const double width = (rect.width - 16) / 2;
    left->draw(left, &sheets->canvas, (TlRect){rect.x, rect.y + 4, width, height - 6});
    right->draw(right, &sheets->canvas,
                (TlRect){tl_rect_right(rect) - width, rect.y + 4, width, height - 6});
    tl_chart_free(left);
    tl_chart_free(right);
}

/* Stored work that no longer fits must not cost the reviewer the rest of the report. */
static void add_refusal(TlSheets *sheets, const TlReportSubject *subject, const GError *error)
{
    g_autoptr(GString) message = g_string_new(error->message);
    g_autofree char *prefix = g_strconcat(subject->scene.recording->path, ": ", NULL);
    g_string_replace(message, prefix, "", 1);
    g_autofree char *text = tl_report_clean_text(subject, message->str);
    tl_sheets_fact(sheets, _("Not shown"), text);
}

static double largest_moment_s(const TlTracePage *page)
{
    const GArray *points = page->points[0];
    TlTracePoint largest = {0};
    for (guint i = 0; i < points->len; i++)
        if (fabs(g_array_index(points, TlTracePoint, i).value) > fabs(largest.value))
            largest = g_array_index(points, TlTracePoint, i);
    return largest.time_s;
}

static bool add_removal(TlSheets *sheets, const TlReportSubject *subject,
                        const TlDecomposition *decomposition, size_t component, GError **error)
{
    TlScene scene = subject->scene;
    const TlTraceSource source = {scene.recording, NULL, scene.display.filters};
    const size_t channel = tl_decomposition_peak_channel(decomposition, component);
    g_autoptr(TlRemoval) survey = tl_removal_new(decomposition, &source, component, channel, 0,
                                                 SEARCHED_S, COLUMNS, NULL, error);
    if (survey == NULL)
        return false;
    scene.focus.from_s = MAX(MIN(largest_moment_s(survey->course) - EXCERPT_S / 2.0,
                                 scene.recording->duration_s - EXCERPT_S),
                             0);
    scene.focus.to_s = scene.focus.from_s + EXCERPT_S;
    g_autoptr(TlRemoval) removal =
        tl_removal_new(decomposition, &source, component, channel, scene.focus.from_s,
                       scene.focus.to_s, COLUMNS, NULL, error);
    if (removal == NULL)
        return false;
    const TlRect rect = tl_sheets_take(sheets, REMOVAL_HEIGHT);
    tl_removal_plot_draw(&sheets->canvas, &scene, removal, NULL, rect);
    return true;
}

static bool add_components(TlSheets *sheets, const TlReportSubject *subject,
                           TlDecomposition *decomposition, GError **error)
{
    const TlRecording *recording = subject->scene.recording;
    const uint64_t removed = decomposition->removed;
    g_autofree char *fit = tl_decomposition_describe(decomposition);
    g_autofree char *gone = tl_component_list(removed);
    g_autofree char *kept = tl_component_list(tl_decomposition_suggested(decomposition) & ~removed);
    tl_sheets_fact(sheets, _("ICA"), fit);
    tl_sheets_fact(sheets, _("Removed"), removed != 0 ? gone : C_("components", "None"));
    tl_sheets_fact(sheets, _("Ocular, but kept"), kept);
    if (removed == 0)
        return true;
    tl_sheets_caption(sheets,
                      _("The removal applies to this section and to event-related averages. Models "
                        "and the excerpts of their findings use the recording as it is."));
    for (size_t k = 0, n_shown = 0; k < decomposition->n_components; k++) {
        if ((removed & TL_COMPONENT_BIT(k)) == 0 || n_shown++ >= MAX_SHOWN_COMPONENTS)
            continue;
        g_autofree char *title = tl_component_describe(decomposition, recording, k);
        if (tl_sheets_room(sheets) < COMPONENT_HEIGHT + 30)
            tl_sheets_turn(sheets);
        tl_sheets_text(sheets, 0, (TlText){.bold = true}, title);
        add_charts(sheets, COMPONENT_HEIGHT,
                   tl_component_map_chart_new(decomposition, recording, k, false),
                   tl_component_spectrum_chart_new(decomposition, k));
    }
    return add_removal(sheets, subject, decomposition, (size_t)__builtin_ctzll(removed), error);
}

static void add_averages(TlSheets *sheets, const TlReportSubject *subject, TlEpochs *epochs,
                         size_t row, const float *image, size_t n_columns)
{
    const bool negative_up = subject->scene.display.negative_up;
    g_auto(GStrv) names = g_new0(char *, g_strv_length(epochs->settings->names) + 1);
    for (size_t i = 0; epochs->settings->names[i] != NULL; i++)
        names[i] = tl_report_clean_text(subject, epochs->settings->names[i]);
    g_autofree char *events = g_strjoinv(", ", names);
    g_autofree char *settings = tl_epoch_settings_describe(epochs->settings);
    g_autofree char *tally = tl_epochs_describe(epochs);
    g_autofree char *peak = tl_erp_describe_peak(epochs, tl_epochs_peak_row(epochs));
    tl_sheets_fact(sheets, _("Events"), events);
    tl_sheets_fact(sheets, _("Epochs"), settings);
    tl_sheets_fact(sheets, _("Trials"), tally);
    tl_sheets_fact(sheets, _("Largest peak"), peak);
    add_charts(sheets, CHART_HEIGHT, tl_butterfly_chart_new(epochs, row, negative_up),
               tl_erp_map_chart_new(epochs, row));
    add_charts(sheets, CHART_HEIGHT,
               tl_erp_chart_new(epochs, row, &(TlErpOptions){negative_up, names}),
               tl_trials_chart_new(epochs, row, image, n_columns, -1));
}

static bool add_epochs(TlSheets *sheets, const TlReportSubject *subject,
                       const TlRecording *recording, const char *state, GError **error)
{
    const GPtrArray *annotations = subject->session->remarks->annotations;
    g_autoptr(GArray) marks = tl_annotations_to_marks(annotations);
    g_autoptr(GArray) exclusions = tl_annotations_exclusions(annotations, recording);
    const TlEpochSource source = {recording, marks, exclusions, subject->setup->bad};
    g_autoptr(TlEpochSettings) settings = tl_epoch_settings_parse(state, error);
    if (settings != NULL && settings->names[0] == NULL)
        return true;
    tl_sheets_heading(sheets, _("Event-related averages"), 3 * CHART_HEIGHT + 130);
    g_autoptr(TlEpochs) epochs =
        settings != NULL ? tl_epochs_new(&source, settings, NULL, error) : NULL;
    if (epochs == NULL)
        return false;
    const int64_t chosen =
        tl_epochs_find_row(epochs, tl_json_get_integer(subject->session->view_state, "channel", -1,
                                                       0, INT32_MAX, NULL));
    const size_t row = chosen >= 0 ? (size_t)chosen : tl_epochs_peak_row(epochs);
    const size_t n_columns = MIN(epochs->n_samples, COLUMNS / 3);
    g_autofree float *image = tl_epochs_read_image(epochs, row, n_columns, NULL, error);
    if (image == NULL)
        return false;
    add_averages(sheets, subject, epochs, row, image, n_columns);
    g_autoptr(TlErsp) ersp = tl_ersp_new(epochs, row, 1, NULL, error);
    if (ersp == NULL)
        return false;
    add_charts(sheets, CHART_HEIGHT, tl_ersp_chart_new(epochs, ersp, row),
               tl_coherence_chart_new(epochs, ersp, row));
    g_autofree char *note = g_strdup_printf(
        _("ERSP is power against the baseline’s. ITC is how alike the trials’ phases are, from 0 "
          "to 1; chance alone exceeds %.2f in one cell in twenty. Grey cells lack signal."),
        tl_coherence_by_chance(epochs->trials->len));
    tl_sheets_caption(sheets, note);
    return true;
}

bool tl_report_add_events(TlSheets *sheets, const TlReportSubject *subject, GError **error)
{
    char *const *states = subject->session->remarks->states;
    const TlRecording *recording = subject->scene.recording;
    g_autoptr(TlRecording) cleaned = NULL;
    g_autoptr(GError) refusal = NULL;
    if (states[TL_STATE_COMPONENTS] != NULL) {
        g_autoptr(TlDecomposition) decomposition =
            tl_decomposition_parse(states[TL_STATE_COMPONENTS], recording, &refusal);
        tl_sheets_heading(sheets, _("Independent components"), 80);
        if (decomposition == NULL)
            add_refusal(sheets, subject, refusal);
        else if (add_components(sheets, subject, decomposition, error))
            cleaned = tl_decomposition_clean(decomposition, recording, decomposition->removed);
        else
            return false;
        g_clear_error(&refusal);
    }
    if (states[TL_STATE_EPOCHS] != NULL &&
        !add_epochs(sheets, subject, cleaned != NULL ? cleaned : recording, states[TL_STATE_EPOCHS],
                    &refusal))
        add_refusal(sheets, subject, refusal);
    return true;
}

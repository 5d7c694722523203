/* Has the spectra computed, then lays out their chart, table and maps. */
#include "tl-spectrum-dialog.h"

#include "tl-chart-view.h"
#include "tl-errand.h"
#include "tl-export.h"
#include "tl-output-file.h"
#include "tl-panels.h"
#include "tl-spectrum-chart.h"
#include "tl-text-table.h"
#include "tl-ticks.h"
#include "tl-trace-scales.h"

/* Five of them fit a screen of 1024 pixels. */
#define LEAST_MAP_WIDTH_PX 140

typedef struct {
    TlRecording *recording;
    TlMontage *montage;
    TlMontage *map_montage; /* the same, unless its traces are pairs of electrodes */
    double from_s;
    double to_s;
    GArray *spectra;
    GArray *map_spectra;
} Study;

struct _TlSpectrumDialog {
    AdwWindow parent_instance;
    Study *study;
    size_t row;
    TlErrand *errand;
    GtkWidget *chart_view;

    AdwWindowTitle *heading;
    GtkWidget *export_button;
    GtkDropDown *trace_choice;
    GtkProgressBar *progress;
    TlNotice *notice;
    GtkBox *content;
};

G_DEFINE_FINAL_TYPE(TlSpectrumDialog, tl_spectrum_dialog, ADW_TYPE_WINDOW)

static void clear_study(void *data)
{
    Study *study = data;
    tl_recording_unref(study->recording);
    tl_montage_unref(study->montage);
    tl_montage_unref(study->map_montage);
    g_clear_pointer(&study->spectra, g_array_unref);
    g_clear_pointer(&study->map_spectra, g_array_unref);
}

static void release_study(void *study)
{
    g_rc_box_release_full(study, clear_study);
}

static bool compute(void *data, const TlProgress *progress, GError **error)
{
    Study *study = data;
    study->spectra = tl_range_spectra_new(study->recording, study->montage, study->from_s,
                                          study->to_s, progress->cancellable, error);
    if (study->spectra == NULL)
        return false;
    study->map_spectra =
        study->map_montage == study->montage
            ? g_array_ref(study->spectra)
            : tl_range_spectra_new(study->recording, study->map_montage, study->from_s, study->to_s,
                                   progress->cancellable, error);
    return study->map_spectra != NULL;
}

static TlChart *new_chart(TlSpectrumDialog *self)
{
    const Study *study = self->study;
    return tl_spectrum_chart_new(study->spectra, study->recording, study->montage, self->row);
}

static void trace_chosen(TlSpectrumDialog *self)
{
    if (self->chart_view == NULL)
        return;
    self->row = gtk_drop_down_get_selected(self->trace_choice);
    tl_chart_view_set_chart(self->chart_view, new_chart(self));
}

static GtkWidget *new_table(const Study *study)
{
    TlColumn columns[TL_N_BANDS + 3] = {{_("Trace")}, {_("Unit")}};
    for (TlBand band = 0; band < TL_N_BANDS; band++)
        columns[2 + band] = (TlColumn){tl_band_title(band), true};
    columns[2 + TL_N_BANDS] = (TlColumn){"θ/β", true};
    GListStore *rows = tl_text_rows_new();
    for (guint row = 0; row < study->spectra->len; row++) {
        const TlRowSpectrum *spectrum = &g_array_index(study->spectra, TlRowSpectrum, row);
        const TlTrace trace = tl_montage_trace(study->montage, study->recording, row);
        g_auto(GStrv) cells = g_new0(char *, G_N_ELEMENTS(columns) + 1);
        cells[0] = trace.bad ? g_strdup_printf(_("%s (bad)"), trace.label) : g_strdup(trace.label);
        cells[1] =
            g_strconcat(tl_channel_unit(&study->recording->channels[trace.channel]), "²", NULL);
        for (TlBand band = 0; band < TL_N_BANDS; band++)
            cells[2 + band] = tl_format_number(spectrum->bands[band], 3);
        cells[2 + TL_N_BANDS] = tl_format_number(tl_row_spectrum_theta_beta(spectrum), 3);
        tl_text_rows_add(rows, (const char *const *)cells, false, NULL);
    }
    return tl_text_table_new(_("Band power"), columns, G_N_ELEMENTS(columns), rows);
}

static void add_maps(TlSpectrumDialog *self)
{
    const Study *study = self->study;
    GtkBox *row = NULL;
    for (TlBand band = 0; band < TL_N_BANDS; band++) {
        TlChart *map =
            tl_band_map_chart_new(study->map_spectra, study->recording, study->map_montage, band);
        if (map == NULL)
            break;
        g_autofree char *title =
            g_strdup_printf(_("%s, %g–%g Hz"), tl_band_title(band), tl_spectrum_band_edge_hz(band),
                            tl_spectrum_band_edge_hz(band + 1));
        if (row == NULL)
            row = tl_tab_add_row(self->content);
        gtk_widget_set_vexpand(GTK_WIDGET(row), FALSE);
        GtkWidget *panel = GTK_WIDGET(tl_panel_add_chart(row, title, NULL, map));
        gtk_drawing_area_set_content_width(GTK_DRAWING_AREA(gtk_widget_get_last_child(panel)),
                                           LEAST_MAP_WIDTH_PX);
    }
    g_autofree char *note =
        row == NULL ? g_strdup(_("Scalp maps need three or more electrodes with standard names."))
                    : g_strdup_printf(_("The maps show each band’s share of an electrode’s power. "
                                        "Their montage: %s."),
                                      study->map_montage->title);
    gtk_box_append(self->content, tl_paragraph_new(note, "secondary"));
}

static bool has_windows(const GArray *spectra)
{
    for (guint i = 0; i < spectra->len; i++)
        if (g_array_index(spectra, TlRowSpectrum, i).n_windows > 0)
            return true;
    return false;
}

static void on_computed(void *owner, void *data, const GError *error)
{
    TlSpectrumDialog *self = owner;
    gtk_widget_set_visible(GTK_WIDGET(self->progress), FALSE);
    if (error != NULL || !has_windows(self->study->spectra)) {
        tl_notice_show(self->notice, TL_NOTICE_ERROR,
                       error != NULL
                           ? error->message
                           : _("This stretch holds too little unbroken signal for a spectrum."));
        return;
    }
    GtkBox *row = tl_tab_add_row(self->content);
    self->chart_view = tl_chart_view_new(_("Spectrum"), new_chart(self));
    gtk_widget_set_vexpand(self->chart_view, TRUE);
    gtk_box_append(
        tl_panel_add(row, _("Spectrum"), _("Welch’s method, without the display filters")),
        self->chart_view);
    gtk_box_append(tl_panel_add(row, _("Band power"), NULL), new_table(self->study));
    add_maps(self);
    gtk_widget_set_sensitive(self->export_button, TRUE);
    gtk_widget_set_sensitive(GTK_WIDGET(self->trace_choice), TRUE);
}

static void export_to(void *owner, const char *chosen)
{
    TlSpectrumDialog *self = owner;
    const Study *study = self->study;
    g_autoptr(GError) error = NULL;
    g_autofree char *path = tl_export_complete_path(chosen, ".csv", study->recording, &error);
    g_autofree char *text =
        tl_range_spectra_to_csv(study->spectra, study->recording, study->montage);
    if (path != NULL && tl_write_file(path, text, strlen(text), &error))
        tl_notice_show(self->notice, TL_NOTICE_GOOD, _("Band powers exported"));
    else
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
}

static void choose_export(TlSpectrumDialog *self)
{
    g_autofree char *stem = tl_export_stem(self->study->recording->path);
    g_autofree char *name = g_strconcat(stem, "-", _("bands"), ".csv", NULL);
    tl_choose_file(self, _("Export Band Powers"), name, export_to);
}

static void tl_spectrum_dialog_dispose(GObject *object)
{
    TlSpectrumDialog *self = TL_SPECTRUM_DIALOG(object);
    tl_errand_abandon(&self->errand);
    self->chart_view = NULL;
    g_clear_pointer(&self->study, release_study);
    G_OBJECT_CLASS(tl_spectrum_dialog_parent_class)->dispose(object);
}

static void tl_spectrum_dialog_class_init(TlSpectrumDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_spectrum_dialog_dispose;
    tl_class_use_template(klass, "spectrum-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, export_button);
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, trace_choice);
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, notice);
    gtk_widget_class_bind_template_child(widget_class, TlSpectrumDialog, content);
    gtk_widget_class_bind_template_callback(widget_class, trace_chosen);
    gtk_widget_class_bind_template_callback(widget_class, choose_export);
}

static void tl_spectrum_dialog_init(TlSpectrumDialog *self)
{
    tl_panels_ensure_style();
    gtk_widget_init_template(GTK_WIDGET(self));
}

static TlMontage *montage_for_maps(TlSelection *selection, const TlRecording *recording)
{
    TlMontage *montage = tl_selection_get_montage(selection);
    if (montage->kind == TL_MONTAGE_RECORDED || montage->kind == TL_MONTAGE_AVERAGE ||
        montage->kind == TL_MONTAGE_EARS)
        return tl_montage_ref(montage);
    TlMontageSetup average = *tl_selection_get_setup(selection);
    average.kind = TL_MONTAGE_AVERAGE;
    return tl_montage_new(recording, &average);
}

GtkWindow *tl_spectrum_dialog_new(GtkWindow *parent, TlDocument *document)
{
    static const TlErrandKind kind = {compute, on_computed, release_study};
    TlSpectrumDialog *self = tl_dialog_new(TL_TYPE_SPECTRUM_DIALOG, parent);
    TlSelection *selection = tl_document_get_selection(document);
    TlRecording *recording = tl_document_get_cleaned(document);
    const TlScene scene = tl_document_get_scene(document, 0);
    Study *study = self->study = g_rc_box_new(Study);
    *study = (Study){
        tl_recording_ref(recording), tl_montage_ref(tl_selection_get_montage(selection)),
        montage_for_maps(selection, recording),
        scene.range != NULL ? scene.range->start_s : scene.focus.from_s,
        scene.range != NULL ? scene.range->end_s : MIN(scene.focus.to_s, recording->duration_s)};
    const bool on_channels = scene.range != NULL && scene.range->n_channels > 0;
    const int64_t row = on_channels ? tl_montage_find(study->montage, scene.range->channels[0], 0)
                                    : tl_selection_get_row(selection);
    self->row = (size_t)MAX(row, 0);
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    for (guint i = 0; i < study->montage->shown->len; i++)
        gtk_string_list_append(labels, tl_montage_trace(study->montage, recording, i).label);
    g_object_set(self->trace_choice, "model", labels, "selected", (guint)self->row, NULL);

    g_autofree char *from = tl_scene_format_time(&scene, study->from_s, 0.1);
    g_autofree char *to = tl_scene_format_time(&scene, study->to_s, 0.1);
    g_autofree char *subtitle = g_strdup_printf(
        recording != scene.recording ? _("%s–%s · %s · cleaned by ICA") : "%s–%s · %s", from, to,
        study->montage->title);
    adw_window_title_set_subtitle(self->heading, subtitle);
    if (study->to_s - study->from_s < TL_MIN_SPECTRUM_S - 1e-9) {
        tl_notice_show(self->notice, TL_NOTICE_HINT, _("Mark at least one second for a spectrum."));
        return GTK_WINDOW(self);
    }
    gtk_widget_set_visible(GTK_WIDGET(self->progress), TRUE);
    tl_errand_start(&self->errand, &kind, self, g_rc_box_acquire(study), self->progress);
    return GTK_WINDOW(self);
}

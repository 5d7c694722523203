/* The form beside the preview. The file is read again only for another variable, and at the end. */
#include "tl-import-dialog.h"

#include "tl-errand.h"
#include "tl-import-form.h"
#include "tl-preview.h"
#include "tl-typed.h"
#include "tl-widgets.h"

struct _TlImportDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkWidget *open_button;
    GtkWidget *form;
    GtkWidget *preset_list;
    AdwActionRow *preset_row;
    AdwComboRow *variable_row;
    GtkEditable *rate_row;
    GtkEditable *labels_row;
    AdwComboRow *unit_row;
    TlNotice *notice;
    GtkWidget *plot;
    GtkLabel *facts;

    TlRecording *recording; /* of the variable that is previewed */
    uint32_t questions;
    TlPreview *preview;
    TlErrand *errand;
};

typedef struct {
    TlRecording *recording;
    TlImportSettings *settings; /* to open it again with, or NULL */
    TlPreview *preview;
} Reading;

static guint accepted_signal;

G_DEFINE_FINAL_TYPE(TlImportDialog, tl_import_dialog, ADW_TYPE_WINDOW)

bool tl_import_dialog_is_needed(const TlRecording *recording)
{
    return recording->missing != 0;
}

/* 0 while there is no usable one. */
static double current_rate_hz(TlImportDialog *self)
{
    if (!(self->questions & TL_MISSING_RATE))
        return self->recording->n_channels > 0 ? self->recording->channels[0].rate_hz : 0;
    const double rate_hz = tl_typed_number(gtk_editable_get_text(self->rate_row));
    g_autofree char *problem = tl_import_check_rate(rate_hz);
    return problem == NULL ? rate_hz : 0;
}

static GStrv typed_labels(TlImportDialog *self)
{
    const char *text = gtk_editable_get_text(self->labels_row);
    /* The one label of a single channel may hold a space. */
    g_autofree char *list = g_strconcat(text, self->recording->n_channels == 1 ? "," : "", NULL);
    return tl_typed_names(list);
}

static void draw_plot(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *user_data)
{
    TlImportDialog *self = user_data;
    g_auto(TlCanvas) canvas = {0};
    tl_widget_init_canvas(area, cr, &canvas);
    const TlRect whole = {0, 0, width, height};
    tl_canvas_fill(&canvas, whole, canvas.style->background);
    g_auto(GStrv) labels = self->questions & TL_MISSING_LABELS ? typed_labels(self) : NULL;
    if (self->preview != NULL)
        tl_preview_draw(self->preview, &canvas, whole, (const char *const *)labels,
                        current_rate_hz(self));
    else
        tl_canvas_placeholder(&canvas, whole,
                              self->errand != NULL ? _("Reading…") : _("No preview"));
}

static void review_answers(TlImportDialog *self)
{
    const double rate_hz = current_rate_hz(self);
    const bool rate_typed = *gtk_editable_get_text(self->rate_row) != '\0';
    g_auto(GStrv) labels = typed_labels(self);
    g_autofree char *rate_problem =
        self->questions & TL_MISSING_RATE ? tl_import_check_rate(rate_hz) : NULL;
    g_autofree char *labels_problem =
        tl_import_check_labels((const char *const *)labels, self->recording->n_channels);
    g_autofree char *facts = tl_import_describe(self->recording, rate_hz);
    gtk_label_set_text(self->facts, facts);
    gtk_widget_queue_draw(self->plot);
    tl_widget_mark_wrong(self->rate_row, rate_problem != NULL && rate_typed);
    tl_widget_mark_wrong(self->labels_row, labels_problem != NULL);
    gtk_widget_set_sensitive(self->open_button, self->preview != NULL && self->errand == NULL &&
                                                    rate_problem == NULL && labels_problem == NULL);
    if (self->preview == NULL)
        return;
    if (rate_problem != NULL && rate_typed)
        tl_notice_show(self->notice, TL_NOTICE_ERROR, rate_problem);
    else if (labels_problem != NULL)
        tl_notice_show(self->notice, TL_NOTICE_ERROR, labels_problem);
    else if (rate_problem != NULL)
        tl_notice_show(self->notice, TL_NOTICE_HINT, _("Enter the sampling rate to go on."));
    else if (self->questions & TL_MISSING_LABELS && labels[0] == NULL)
        tl_notice_show(self->notice, TL_NOTICE_WARNING,
                       _("Without labels such as Fp1 or O2 the traces can be viewed, but no model "
                         "can find its channels."));
    else
        tl_notice_show(self->notice, TL_NOTICE_GOOD,
                       _("These answers will be remembered for this recording."));
}

static TlImportSettings *find_preset(TlImportDialog *self)
{
    const char *name = tl_import_settings_suggest_preset(self->recording->n_channels);
    const uint32_t needed = TL_MISSING_RATE | TL_MISSING_LABELS;
    return name != NULL && (self->questions & needed) == needed
               ? tl_import_settings_new_preset(name, NULL)
               : NULL;
}

static void show_questions(TlImportDialog *self)
{
    self->questions = tl_import_questions(self->recording);
    gtk_widget_set_visible(GTK_WIDGET(self->variable_row), self->recording->variables != NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->rate_row), !!(self->questions & TL_MISSING_RATE));
    gtk_widget_set_visible(GTK_WIDGET(self->labels_row), !!(self->questions & TL_MISSING_LABELS));
    gtk_widget_set_visible(GTK_WIDGET(self->unit_row), !!(self->questions & TL_MISSING_UNIT));
    g_autoptr(TlImportSettings) preset = find_preset(self);
    gtk_widget_set_visible(self->preset_list, preset != NULL);
    if (preset == NULL)
        return;
    const size_t n_channels = self->recording->n_channels;
    g_autofree char *title = g_strdup_printf(_("From the “%s” data set?"),
                                             tl_import_settings_suggest_preset(n_channels));
    g_autofree char *detail =
        g_strdup_printf(_("It too has %zu channels, at %g Hz"), n_channels, preset->rate_hz);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self->preset_row), title);
    adw_action_row_set_subtitle(self->preset_row, detail);
}

static void fill_in(TlImportDialog *self, const TlImportSettings *settings, size_t unit)
{
    g_autofree char *rate = tl_typed_from_number(settings->rate_hz);
    g_autofree char *labels = settings->labels != NULL ? g_strjoinv(", ", settings->labels) : NULL;
    gtk_editable_set_text(self->rate_row, settings->rate_hz > 0 ? rate : "");
    gtk_editable_set_text(self->labels_row, labels != NULL ? labels : "");
    adw_combo_row_set_selected(self->unit_row, (guint)unit);
}

static void use_preset(TlImportDialog *self)
{
    g_autoptr(TlImportSettings) preset = find_preset(self);
    size_t unit = 0;
    for (size_t i = 0; tl_import_units()[i].symbol != NULL; i++)
        if (g_strcmp0(tl_import_units()[i].symbol, preset->unit) == 0)
            unit = i;
    fill_in(self, preset, unit);
    gtk_widget_grab_focus(self->open_button);
}

static bool reopen(void *data, const TlProgress *progress, GError **error)
{
    Reading *reading = data;
    if (reading->settings == NULL)
        return true;
    g_autoptr(TlRecording) earlier = reading->recording;
    reading->recording = tl_recording_open(earlier->path, reading->settings, error);
    return reading->recording != NULL;
}

static bool read_preview(void *data, const TlProgress *progress, GError **error)
{
    Reading *reading = data;
    if (reopen(reading, progress, error))
        reading->preview = tl_preview_new(reading->recording, error);
    return reading->preview != NULL;
}

static void free_reading(void *data)
{
    g_autofree Reading *reading = data;
    g_clear_pointer(&reading->recording, tl_recording_unref);
    g_clear_pointer(&reading->settings, tl_import_settings_free);
    g_clear_pointer(&reading->preview, tl_preview_free);
}

static void on_preview_read(void *owner, void *data, const GError *error)
{
    TlImportDialog *self = owner;
    Reading *reading = data;
    if (error != NULL) {
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
    } else {
        tl_recording_unref(self->recording);
        self->recording = g_steal_pointer(&reading->recording);
        self->preview = g_steal_pointer(&reading->preview);
        show_questions(self);
    }
    review_answers(self);
}

static void on_reopened(void *owner, void *data, const GError *error)
{
    g_autoptr(TlImportDialog) self = g_object_ref(owner);
    if (error == NULL) {
        g_signal_emit(self, accepted_signal, 0, ((Reading *)data)->recording);
        gtk_window_destroy(GTK_WINDOW(self));
        return;
    }
    gtk_widget_set_sensitive(self->form, TRUE);
    review_answers(self);
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
}

/* Takes over `settings`. */
static void start_reading(TlImportDialog *self, const TlErrandKind *kind,
                          TlImportSettings *settings)
{
    const Reading reading = {tl_recording_ref(self->recording), settings};
    tl_errand_start(&self->errand, kind, self, g_memdup2(&reading, sizeof reading), NULL);
    review_answers(self);
}

static TlImportSettings *settings_for_variable(TlImportDialog *self)
{
    TlImportSettings *settings = tl_import_settings_new();
    settings->annotation_files = g_strdupv(self->recording->settings->annotation_files);
    if (self->recording->variables != NULL)
        settings->variable =
            g_strdup(self->recording->variables[adw_combo_row_get_selected(self->variable_row)]);
    return settings;
}

static void load_preview(TlImportDialog *self)
{
    static const TlErrandKind kind = {read_preview, on_preview_read, free_reading};
    g_clear_pointer(&self->preview, tl_preview_free);
    start_reading(self, &kind,
                  self->recording->variables != NULL ? settings_for_variable(self) : NULL);
}

static void accept_answers(TlImportDialog *self)
{
    static const TlErrandKind kind = {reopen, on_reopened, free_reading};
    if (!gtk_widget_get_sensitive(self->open_button))
        return;
    TlImportSettings *settings = settings_for_variable(self);
    g_auto(GStrv) labels = typed_labels(self);
    if (self->questions & TL_MISSING_RATE)
        settings->rate_hz = current_rate_hz(self);
    if (self->questions & TL_MISSING_LABELS)
        settings->labels = labels[0] != NULL
                               ? g_steal_pointer(&labels)
                               : tl_import_numbered_labels(self->recording->n_channels);
    if (self->questions & TL_MISSING_UNIT)
        settings->unit =
            g_strdup(tl_import_units()[adw_combo_row_get_selected(self->unit_row)].symbol);
    start_reading(self, &kind, settings);
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    gtk_widget_set_sensitive(self->form, FALSE);
}

static void tl_import_dialog_dispose(GObject *object)
{
    TlImportDialog *self = TL_IMPORT_DIALOG(object);
    tl_errand_abandon(&self->errand);
    G_OBJECT_CLASS(tl_import_dialog_parent_class)->dispose(object);
    g_clear_pointer(&self->preview, tl_preview_free);
    g_clear_pointer(&self->recording, tl_recording_unref);
}

static void tl_import_dialog_class_init(TlImportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_import_dialog_dispose;
    accepted_signal = tl_signal_new(klass, "accepted", G_TYPE_POINTER, G_TYPE_NONE);
    tl_class_use_template(klass, "import-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, open_button);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, form);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, preset_list);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, preset_row);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, variable_row);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, rate_row);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, labels_row);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, unit_row);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, notice);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, plot);
    gtk_widget_class_bind_template_child(widget_class, TlImportDialog, facts);
    gtk_widget_class_bind_template_callback(widget_class, review_answers);
    gtk_widget_class_bind_template_callback(widget_class, use_preset);
    gtk_widget_class_bind_template_callback(widget_class, accept_answers);
}

static void tl_import_dialog_init(TlImportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->plot), draw_plot, self, NULL);
    for (const TlUnitChoice *unit = tl_import_units(); unit->symbol != NULL; unit++)
        tl_combo_row_append(self->unit_row, _(unit->title));
}

GtkWindow *tl_import_dialog_new(GtkWindow *parent, TlRecording *recording)
{
    TlImportDialog *self = tl_dialog_new(TL_TYPE_IMPORT_DIALOG, parent);
    self->recording = tl_recording_ref(recording);
    g_autofree char *name = g_filename_display_basename(recording->path);
    adw_window_title_set_subtitle(self->heading, name);
    for (guint i = 0; recording->variables != NULL && recording->variables[i] != NULL; i++) {
        tl_combo_row_append(self->variable_row, recording->variables[i]);
        if (g_strcmp0(recording->variables[i], recording->settings->variable) == 0)
            adw_combo_row_set_selected(self->variable_row, i);
    }
    g_signal_connect_object(self->variable_row, "notify::selected", G_CALLBACK(load_preview), self,
                            G_CONNECT_SWAPPED);
    show_questions(self);
    fill_in(self, recording->settings, tl_import_find_unit(recording));
    load_preview(self);
    if (self->questions & TL_MISSING_RATE)
        gtk_widget_grab_focus(GTK_WIDGET(self->rate_row));
    return GTK_WINDOW(self);
}

/* The choices of an export, and its progress. */
#include "tl-export-dialog.h"

#include "tl-annotation-files.h"
#include "tl-errand.h"
#include "tl-export.h"
#include "tl-ticks.h"
#include "tl-typed.h"
#include "tl-widgets.h"

#include <math.h>

#define TIME_RESOLUTION_S 0.01

struct _TlExportDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkWidget *export_button;
    GtkWidget *form;
    GtkListBox *format_list;
    GtkWidget *recording_form;
    AdwActionRow *whole_row;
    GtkCheckButton *range_choice;
    GtkEditable *from_row;
    GtkEditable *to_row;
    GtkSwitch *anonymous_switch;
    GtkProgressBar *progress;
    TlNotice *notice;

    GtkCheckButton *format_choices[TL_EXPORT_EDF];
    TlSubject subject;
    TlSession *session;
    TlErrand *errand;
};

static guint exported_signal;

G_DEFINE_FINAL_TYPE(TlExportDialog, tl_export_dialog, ADW_TYPE_WINDOW)

static TlExport *read_choices(TlExportDialog *self)
{
    TlExport *export = g_new0(TlExport, 1);
    export->subject = tl_subject_copy(&self->subject);
    export->format = TL_EXPORT_EDF;
    for (size_t i = 0; self->subject.explanation != NULL && i < TL_EXPORT_EDF; i++)
        if (gtk_check_button_get_active(self->format_choices[i]))
            export->format = (TlExportFormat)i;
    export->edf.anonymous = gtk_switch_get_active(self->anonymous_switch);
    export->edf.fill_gaps = true;
    if (gtk_check_button_get_active(self->range_choice)) {
        export->edf.from_s = tl_typed_time_s(gtk_editable_get_text(self->from_row));
        export->edf.to_s = tl_typed_time_s(gtk_editable_get_text(self->to_row));
    }
    return export;
}

static void review_range(TlExportDialog *self)
{
    g_autoptr(TlExport) export = read_choices(self);
    const bool ranged = gtk_check_button_get_active(self->range_choice);
    const double end_s = self->subject.recording->duration_s;
    const bool from_wrong = ranged && !(export->edf.from_s < end_s);
    const bool to_wrong = ranged && !from_wrong && !(export->edf.to_s > export->edf.from_s);
    g_autofree char *end = tl_format_time(end_s, 1);
    g_autofree char *problem =
        from_wrong ? g_strdup_printf(_("The start must be a time from 0:00 to %s."), end)
                   : g_strdup(to_wrong ? _("The end must be a time after the start.") : NULL);
    tl_widget_mark_wrong(self->from_row, from_wrong);
    tl_widget_mark_wrong(self->to_row, to_wrong);
    tl_notice_show(self->notice, TL_NOTICE_ERROR, problem);
    gtk_widget_set_sensitive(self->export_button, problem == NULL);
}

static void show_busy(TlExportDialog *self, bool busy)
{
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    gtk_widget_set_sensitive(self->form, !busy);
    gtk_widget_set_sensitive(self->export_button, !busy);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), busy);
}

static bool write_export(void *data, const TlProgress *progress, GError **error)
{
    return tl_export_write(data, progress, error);
}

static void on_written(void *owner, void *data, const GError *error)
{
    g_autoptr(TlExportDialog) self = g_object_ref(owner);
    if (error != NULL) {
        show_busy(self, false);
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
        return;
    }
    g_signal_emit(self, exported_signal, 0, ((TlExport *)data)->path);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void on_path_chosen(void *owner, const char *path)
{
    static const TlErrandKind kind = {write_export, on_written, (GDestroyNotify)tl_export_free};
    TlExportDialog *self = owner;
    g_autoptr(TlExport) export = read_choices(self);
    g_autoptr(GError) error = NULL;
    if (self->session != NULL) {
        export->events =
            tl_annotations_to_events(self->session->remarks->annotations,
                                     export->edf.anonymous ? self->session->patient : NULL);
        export->edf.extra_events = (void *)export->events->data;
        export->edf.n_extra_events = export->events->len;
    }
    if (tl_export_set_path(export, path, &error)) {
        show_busy(self, true);
        tl_errand_start(&self->errand, &kind, self, g_steal_pointer(&export), self->progress);
    }
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
}

static void choose_path(TlExportDialog *self)
{
    g_autoptr(TlExport) export = read_choices(self);
    g_autofree char *name = tl_export_suggest_name(export);
    tl_choose_file(self, gtk_window_get_title(GTK_WINDOW(self)), name, on_path_chosen);
}

static void tl_export_dialog_dispose(GObject *object)
{
    TlExportDialog *self = TL_EXPORT_DIALOG(object);
    tl_errand_abandon(&self->errand);
    G_OBJECT_CLASS(tl_export_dialog_parent_class)->dispose(object);
    tl_subject_clear(&self->subject);
    g_clear_pointer(&self->session, tl_session_unref);
}

static void tl_export_dialog_class_init(TlExportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_export_dialog_dispose;
    exported_signal = tl_signal_new(klass, "exported", G_TYPE_STRING, G_TYPE_NONE);
    tl_class_use_template(klass, "export-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, export_button);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, form);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, format_list);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, recording_form);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, whole_row);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, range_choice);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, from_row);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, to_row);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, anonymous_switch);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, progress);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, notice);
    gtk_widget_class_bind_template_callback(widget_class, review_range);
    gtk_widget_class_bind_template_callback(widget_class, choose_path);
}

static void tl_export_dialog_init(TlExportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static TlExportDialog *new_dialog(GtkWindow *parent, const TlSubject *subject, const char *title,
                                  const char *subtitle)
{
    TlExportDialog *self = tl_dialog_new(TL_TYPE_EXPORT_DIALOG, parent);
    self->subject = tl_subject_copy(subject);
    gtk_window_set_title(GTK_WINDOW(self), title);
    adw_window_title_set_title(self->heading, title);
    adw_window_title_set_subtitle(self->heading, subtitle);
    gtk_widget_set_visible(GTK_WIDGET(self->format_list), subject->explanation != NULL);
    gtk_widget_set_visible(self->recording_form, subject->explanation == NULL);
    gtk_window_set_focus(GTK_WINDOW(self), self->export_button);
    return self;
}

static void add_format(TlExportDialog *self, TlExportFormat format, const char *title,
                       const char *detail)
{
    GtkCheckButton *choice =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "group",
                     self->format_choices[0], "active", format == 0, NULL);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    g_object_set(row, "title", title, "subtitle", detail, "activatable-widget", choice, NULL);
    adw_action_row_add_prefix(row, GTK_WIDGET(choice));
    gtk_list_box_append(self->format_list, GTK_WIDGET(row));
    self->format_choices[format] = choice;
}

GtkWindow *tl_export_dialog_new_for_explanation(GtkWindow *parent, const TlSubject *subject)
{
    g_autofree char *subtitle = tl_subject_title(subject);
    TlExportDialog *self = new_dialog(parent, subject, _("Export Explanation"), subtitle);
    const TlSegmentPlan *plan = subject->analysis->plan;
    if (subject->segment >= plan->n_segments)
        self->subject.segment = 0;
    const TlSegment *segment = &plan->segments[self->subject.segment];
    g_autofree char *range = tl_format_time_range(segment->start_s, segment->end_s);
    g_autofree char *figure =
        g_strdup_printf(_("The segment at %s, with the result and its evidence"), range);
    add_format(self, TL_EXPORT_PNG, _("Picture (PNG)"), figure);
    add_format(self, TL_EXPORT_SVG, _("Drawing (SVG)"), _("The same figure, at any size"));
    add_format(self, TL_EXPORT_CSV, _("Table (CSV)"),
               _("Relevance by segment, channel and band, for a spreadsheet"));
    add_format(self, TL_EXPORT_NPY, _("Array (NPY)"),
               _("Every segment’s relevance in full and unscaled, for NumPy"));
    return GTK_WINDOW(self);
}

static void show_time(GtkEditable *row, double time_s)
{
    const double rounded_s = round(time_s / TIME_RESOLUTION_S) * TIME_RESOLUTION_S;
    const bool whole = fabs(rounded_s - round(rounded_s)) < TIME_RESOLUTION_S / 2;
    g_autofree char *text = tl_format_time(rounded_s, whole ? 1 : TIME_RESOLUTION_S);
    gtk_editable_set_text(row, text);
}

GtkWindow *tl_export_dialog_new_for_recording(GtkWindow *parent, TlRecording *recording,
                                              const TlSession *session, double from_s, double to_s)
{
    g_autofree char *name = g_filename_display_basename(recording->path);
    TlExportDialog *self =
        new_dialog(parent, &(TlSubject){.recording = recording}, _("Export as EDF+"), name);
    self->session = session != NULL ? tl_session_copy(session) : NULL;
    g_autofree char *whole = tl_format_time_range(0, recording->duration_s);
    adw_action_row_set_subtitle(self->whole_row, whole);
    show_time(self->from_row, MAX(from_s, 0));
    show_time(self->to_row, MIN(to_s, recording->duration_s));
    return GTK_WINDOW(self);
}

/* The fields of an annotation, checked as they are typed. */
#include "tl-annotation-dialog.h"

#include "tl-annotation-files.h"
#include "tl-ticks.h"
#include "tl-typed.h"
#include "tl-widgets.h"

#include <math.h>

#define TIME_RESOLUTION_S 0.01

struct _TlAnnotationDialog {
    AdwWindow parent_instance;
    GtkButton *save_button;
    GtkEditable *text_row;
    GtkFlowBox *phrases;
    GtkEditable *from_row;
    GtkEditable *to_row;
    GtkEditable *channels_row;
    GtkSwitch *artefact_switch;
    TlNotice *notice;

    TlReview *review;
    TlRecording *recording; /* NULL while the fields are being filled */
    TlAnnotation *draft;
    bool replaces;
};

static const struct {
    const char *text;
    bool artefact;
} phrases[] = {
    {N_("Eyes open"), false}, {N_("Eyes closed"), false}, {N_("Drowsy"), false},
    {N_("Spike"), false},     {N_("Blink"), true},        {N_("Muscle"), true},
    {N_("Movement"), true},   {N_("Electrode"), true},
};

static guint saved_signal;

G_DEFINE_FINAL_TYPE(TlAnnotationDialog, tl_annotation_dialog, ADW_TYPE_WINDOW)

/* A field that was left alone keeps the digits that it does not show. */
static double read_time_s(GtkEditable *row, double draft_s)
{
    g_autofree char *shown = tl_format_time(draft_s, TIME_RESOLUTION_S);
    const char *text = gtk_editable_get_text(row);
    return g_str_equal(text, shown) ? draft_s : tl_typed_time_s(text);
}

/* NULL, with the field to blame in `wrong`, if one cannot be used. */
static TlAnnotation *read_fields(TlAnnotationDialog *self, GtkEditable **wrong, GError **error)
{
    const double end_s = self->recording->duration_s;
    const double from_s = read_time_s(self->from_row, self->draft->onset_s);
    const double to_s =
        *gtk_editable_get_text(self->to_row) == '\0'
            ? from_s
            : read_time_s(self->to_row, self->draft->onset_s + self->draft->duration_s);
    g_autofree char *end = tl_format_time(end_s, TIME_RESOLUTION_S);
    *wrong = self->from_row;
    if (!(from_s <= end_s + 1e-6))
        return tl_fail_null(error, TL_ERROR_USAGE, _("The start must be a time from 0:00 to %s."),
                            end);
    *wrong = self->to_row;
    if (!(to_s >= from_s && to_s <= end_s + TIME_RESOLUTION_S))
        return tl_fail_null(error, TL_ERROR_USAGE,
                            _("The end must be a time from the start to %s."), end);
    *wrong = self->channels_row;
    g_auto(GStrv) channels = tl_annotation_parse_channels(gtk_editable_get_text(self->channels_row),
                                                          self->recording, error);
    if (channels == NULL)
        return NULL;
    *wrong = NULL;
    return tl_annotation_new(from_s, fmin(to_s, end_s) - from_s,
                             gtk_editable_get_text(self->text_row), (const char *const *)channels,
                             gtk_switch_get_active(self->artefact_switch));
}

static void check_fields(TlAnnotationDialog *self)
{
    if (self->recording == NULL)
        return;
    GtkEditable *wrong = NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlAnnotation) annotation = read_fields(self, &wrong, &error);
    GtkEditable *const rows[] = {self->from_row, self->to_row, self->channels_row};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        tl_widget_mark_wrong(rows[i], rows[i] == wrong);
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
    gtk_widget_set_sensitive(GTK_WIDGET(self->save_button), annotation != NULL);
}

static void save(TlAnnotationDialog *self)
{
    GtkEditable *wrong = NULL;
    g_autoptr(TlAnnotation) annotation = read_fields(self, &wrong, NULL);
    if (annotation == NULL)
        return;
    g_autoptr(GPtrArray) set =
        tl_annotations_replace(tl_review_get_session(self->review)->remarks->annotations,
                               self->replaces ? self->draft : NULL, annotation);
    tl_review_set_annotations(self->review, set);
    g_signal_emit(self, saved_signal, 0);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void use_phrase(GtkWidget *widget, const char *action, GVariant *index)
{
    TlAnnotationDialog *self = TL_ANNOTATION_DIALOG(widget);
    const size_t chosen = g_variant_get_uint32(index) % G_N_ELEMENTS(phrases);
    gtk_editable_set_text(self->text_row, _(phrases[chosen].text));
    gtk_switch_set_active(self->artefact_switch, phrases[chosen].artefact);
}

static void tl_annotation_dialog_dispose(GObject *object)
{
    TlAnnotationDialog *self = TL_ANNOTATION_DIALOG(object);
    g_clear_object(&self->review);
    g_clear_pointer(&self->recording, tl_recording_unref);
    g_clear_pointer(&self->draft, tl_annotation_unref);
    G_OBJECT_CLASS(tl_annotation_dialog_parent_class)->dispose(object);
}

static void tl_annotation_dialog_class_init(TlAnnotationDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_annotation_dialog_dispose;
    saved_signal = tl_signal_new(klass, "saved", G_TYPE_NONE, G_TYPE_NONE);
    tl_class_use_template(klass, "annotation-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, save_button);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, text_row);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, phrases);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, from_row);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, to_row);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, channels_row);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, artefact_switch);
    gtk_widget_class_bind_template_child(widget_class, TlAnnotationDialog, notice);
    gtk_widget_class_bind_template_callback(widget_class, check_fields);
    gtk_widget_class_bind_template_callback(widget_class, save);
    gtk_widget_class_install_action(widget_class, "annotation.phrase", "u", use_phrase);
}

static void tl_annotation_dialog_init(TlAnnotationDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (guint i = 0; i < G_N_ELEMENTS(phrases); i++) {
        GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _(phrases[i].text),
                                         "focus-on-click", FALSE, NULL);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "u", i);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "annotation.phrase");
        gtk_flow_box_append(self->phrases, button);
        gtk_widget_set_focusable(gtk_widget_get_parent(button), FALSE);
    }
}

GtkWindow *tl_annotation_dialog_new(GtkWindow *parent, TlReview *review, TlRecording *recording,
                                    const TlAnnotation *draft, bool replaces)
{
    TlAnnotationDialog *self = tl_dialog_new(TL_TYPE_ANNOTATION_DIALOG, parent);
    g_autofree char *from = tl_format_time(draft->onset_s, TIME_RESOLUTION_S);
    g_autofree char *to = tl_format_time(draft->onset_s + draft->duration_s, TIME_RESOLUTION_S);
    g_autofree char *channels = g_strjoinv(", ", draft->channels);
    gtk_window_set_title(GTK_WINDOW(self), replaces ? _("Edit Annotation") : _("Add Annotation"));
    gtk_button_set_label(self->save_button, replaces ? _("_Save") : _("_Add"));
    gtk_editable_set_text(self->text_row, draft->text);
    gtk_editable_set_text(self->from_row, from);
    gtk_editable_set_text(self->to_row, draft->duration_s > 0 ? to : "");
    gtk_editable_set_text(self->channels_row, channels);
    gtk_switch_set_active(self->artefact_switch, draft->artefact);
    self->review = g_object_ref(review);
    self->recording = tl_recording_ref(recording);
    self->draft = tl_annotation_ref(draft);
    self->replaces = replaces;
    check_fields(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->text_row));
    return GTK_WINDOW(self);
}

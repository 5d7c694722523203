/* The form for a recipe. Shapes are compared at each keystroke, and a form that fits is then tried
 * for real on another thread, so the model that is installed is one that has been built. */
#include "tl-attach-dialog.h"

#include "tl-attachment.h"
#include "tl-errand.h"
#include "tl-network-guess.h"
#include "tl-representation.h"
#include "tl-typed.h"
#include "tl-widgets.h"

struct _TlAttachDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkWidget *add_button;
    GtkLabel *shape_label;
    GtkWidget *form;
    GtkEditable *channels_row;
    GtkEditable *rate_row;
    GtkEditable *length_row;
    AdwComboRow *representation_row;
    AdwComboRow *unit_row;
    AdwComboRow *scaling_row;
    GtkEditable *classes_row;
    GtkEditable *name_row;
    TlNotice *notice;

    char *path;
    TlRecording *recording;
    GStrv representations;
    TlShape input;
    size_t n_samples;     /* that the network seems to take, or 0 */
    char *length_offered; /* follows the rate until the user types another */
    TlModel *model;       /* of the form as it stands */
    bool stale;           /* the form has changed under the running errand */
    TlErrand *errand;
};

static guint installed_signal;

G_DEFINE_FINAL_TYPE(TlAttachDialog, tl_attach_dialog, ADW_TYPE_WINDOW)

static double number_in(GtkEditable *row)
{
    return tl_typed_number(gtk_editable_get_text(row));
}

static bool ask_for(GError **error, const char *request)
{
    return tl_fail(error, TL_ERROR_INCOMPLETE, "%s", request);
}

static bool read_recipe(TlAttachDialog *self, TlAttachment *attachment, GError **error)
{
    static const char *const units[] = {"uV", "mV", "V"};
    g_auto(GStrv) channels = tl_typed_names(gtk_editable_get_text(self->channels_row));
    const guint scaling = adw_combo_row_get_selected(self->scaling_row);
    const TlRecipeOutline outline = {
        .channels = (const char *const *)channels,
        .rate_hz = number_in(self->rate_row),
        .segment_s = number_in(self->length_row),
        .representation =
            self->representations[adw_combo_row_get_selected(self->representation_row)],
        .unit = units[adw_combo_row_get_selected(self->unit_row)],
        .subtract_mean = scaling >= 1,
        .divide_by_sd = scaling >= 2,
    };
    if (channels[0] == NULL)
        return ask_for(error, _("Name the channels, in the order the network was trained on."));
    if (!(outline.rate_hz > 0))
        return ask_for(error, _("Enter the sampling rate that the network was trained at."));
    if (!(outline.segment_s > 0))
        return ask_for(error, _("Enter the length of a segment, in seconds."));
    attachment->recipe = tl_recipe_new_from_outline(&outline, error);
    TlLayout layout;
    return attachment->recipe != NULL &&
           tl_layout_fit(&layout, attachment->recipe, &self->input, error);
}

static bool read_form(TlAttachDialog *self, TlAttachment *attachment, GError **error)
{
    attachment->name = g_strstrip(g_strdup(gtk_editable_get_text(self->name_row)));
    attachment->classes = tl_typed_names(gtk_editable_get_text(self->classes_row));
    return read_recipe(self, attachment, error) &&
           (g_strv_length(attachment->classes) >= 2 ||
            ask_for(error,
                    _("The shapes fit. Now name the classes, in the order of the outputs.")));
}

static void show_misfit(TlAttachDialog *self, const GError *error)
{
    g_autofree char *text = g_strdup_printf(_("Does not fit: %s"), error->message);
    if (g_error_matches(error, TL_ERROR, TL_ERROR_INCOMPLETE))
        tl_notice_show(self->notice, TL_NOTICE_HINT, error->message);
    else
        tl_notice_show(self->notice, TL_NOTICE_ERROR, text);
}

static void review_form(TlAttachDialog *self);

static void on_joined(void *owner, void *data, const GError *error)
{
    TlAttachDialog *self = owner;
    if (self->stale) {
        review_form(self);
    } else if (error != NULL) {
        show_misfit(self, error);
    } else {
        self->model = g_steal_pointer(&((TlAttachment *)data)->model);
        gtk_widget_set_sensitive(self->add_button, TRUE);
        tl_notice_show(self->notice, TL_NOTICE_GOOD,
                       _("The recipe fits the network. Its results will be marked “not "
                         "evaluated”."));
    }
}

static void review_form(TlAttachDialog *self)
{
    static const TlErrandKind kind = {tl_attachment_join, on_joined, tl_attachment_free};
    if (!gtk_widget_get_sensitive(self->form))
        return;
    g_clear_pointer(&self->model, tl_model_unref);
    gtk_widget_set_sensitive(self->add_button, FALSE);
    self->stale = self->errand != NULL;
    g_autoptr(TlAttachment) attachment = tl_attachment_new(self->path);
    g_autoptr(GError) error = NULL;
    if (!read_form(self, attachment, &error)) {
        show_misfit(self, error);
        return;
    }
    tl_notice_show(self->notice, TL_NOTICE_HINT, _("Trying the recipe on the network…"));
    if (self->errand == NULL)
        tl_errand_start(&self->errand, &kind, self, g_steal_pointer(&attachment), NULL);
}

static void on_rate_changed(TlAttachDialog *self)
{
    const double rate_hz = number_in(self->rate_row);
    const char *length = gtk_editable_get_text(self->length_row);
    if (self->n_samples > 0 && rate_hz >= 1 &&
        (*length == '\0' || g_strcmp0(length, self->length_offered) == 0)) {
        g_free(self->length_offered);
        self->length_offered = tl_typed_from_number((double)self->n_samples / rate_hz);
        gtk_editable_set_text(self->length_row, self->length_offered);
    }
    review_form(self);
}

static void prefill(TlAttachDialog *self, const TlNetworkGuess *guess)
{
    self->n_samples = guess->n_samples;
    for (guint i = 0; self->representations[i] != NULL; i++)
        if (g_str_equal(self->representations[i], guess->representation))
            adw_combo_row_set_selected(self->representation_row, i);
    if (self->recording == NULL || self->recording->n_channels == 0)
        return;
    g_autofree char *channels = tl_network_guess_channels(self->recording, guess->n_channels);
    g_autofree char *rate = tl_typed_from_number(self->recording->channels[0].rate_hz);
    gtk_editable_set_text(self->channels_row, channels != NULL ? channels : "");
    gtk_editable_set_text(self->rate_row, rate);
}

static void on_inspected(void *owner, void *data, const GError *error)
{
    TlAttachDialog *self = owner;
    const TlAttachment *attachment = data;
    if (error != NULL) {
        gtk_label_set_text(self->shape_label, _("This network cannot be used"));
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
        return;
    }
    self->input = attachment->input;
    g_autofree char *shape = tl_shape_to_string(&self->input);
    g_autofree char *text =
        attachment->n_classes > 0
            ? g_strdup_printf(_("The network takes %s and tells %zu classes apart"), shape,
                              attachment->n_classes)
            : g_strdup_printf(_("The network takes %s"), shape);
    gtk_label_set_text(self->shape_label, text);
    const TlNetworkGuess guess = tl_network_guess(&self->input);
    prefill(self, &guess);
    gtk_widget_set_sensitive(self->form, TRUE);
    const bool has_channels = *gtk_editable_get_text(self->channels_row) != '\0';
    gtk_widget_grab_focus(GTK_WIDGET(has_channels ? self->classes_row : self->channels_row));
    review_form(self);
}

static void on_installed(void *owner, void *data, const GError *error)
{
    g_autoptr(TlAttachDialog) self = g_object_ref(owner);
    if (error == NULL) {
        g_signal_emit(self, installed_signal, 0, ((TlAttachment *)data)->location);
        gtk_window_destroy(GTK_WINDOW(self));
        return;
    }
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
    gtk_widget_set_sensitive(self->form, TRUE);
    gtk_widget_set_sensitive(self->add_button, TRUE);
}

static void install(TlAttachDialog *self)
{
    static const TlErrandKind kind = {tl_attachment_install, on_installed, tl_attachment_free};
    TlAttachment *attachment = tl_attachment_new(self->path);
    attachment->model = tl_model_ref(self->model);
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    gtk_widget_set_sensitive(self->form, FALSE);
    gtk_widget_set_sensitive(self->add_button, FALSE);
    tl_errand_start(&self->errand, &kind, self, attachment, NULL);
}

static void tl_attach_dialog_dispose(GObject *object)
{
    TlAttachDialog *self = TL_ATTACH_DIALOG(object);
    tl_errand_abandon(&self->errand);
    G_OBJECT_CLASS(tl_attach_dialog_parent_class)->dispose(object);
    g_clear_pointer(&self->path, g_free);
    g_clear_pointer(&self->recording, tl_recording_unref);
    g_clear_pointer(&self->representations, g_strfreev);
    g_clear_pointer(&self->length_offered, g_free);
    g_clear_pointer(&self->model, tl_model_unref);
}

static void tl_attach_dialog_class_init(TlAttachDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_attach_dialog_dispose;
    installed_signal = tl_signal_new(klass, "installed", G_TYPE_STRING, G_TYPE_NONE);
    tl_class_use_template(klass, "attach-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, add_button);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, shape_label);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, form);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, channels_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, rate_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, length_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, representation_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, unit_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, scaling_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, classes_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, name_row);
    gtk_widget_class_bind_template_child(widget_class, TlAttachDialog, notice);
    gtk_widget_class_bind_template_callback(widget_class, review_form);
    gtk_widget_class_bind_template_callback(widget_class, on_rate_changed);
    gtk_widget_class_bind_template_callback(widget_class, install);
}

static void tl_attach_dialog_init(TlAttachDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->representations = tl_representation_names();
    for (size_t i = 0; self->representations[i] != NULL; i++)
        tl_combo_row_append(self->representation_row,
                            tl_representation_title(self->representations[i]));
}

GtkWindow *tl_attach_dialog_new(GtkWindow *parent, const char *onnx_path, TlRecording *recording)
{
    static const TlErrandKind kind = {tl_attachment_inspect, on_inspected, tl_attachment_free};
    TlAttachDialog *self = tl_dialog_new(TL_TYPE_ATTACH_DIALOG, parent);
    self->path = g_strdup(onnx_path);
    self->recording = recording != NULL ? tl_recording_ref(recording) : NULL;
    g_autofree char *file_name = g_filename_display_basename(onnx_path);
    g_autofree char *name = tl_model_name_from_path(onnx_path);
    adw_window_title_set_subtitle(self->heading, file_name);
    gtk_editable_set_text(self->name_row, name);
    tl_errand_start(&self->errand, &kind, self, tl_attachment_new(onnx_path), NULL);
    return GTK_WINDOW(self);
}

/* Ties each field to a member of the settings. */
#include "tl-epoch-form.h"

#include "tl-resources.h"

#define REACH_MS (1000 * TL_MAX_EPOCH_REACH_S)

static const struct {
    const char *id;
    size_t offset;
    double scale; /* of the field, for a member of 1 */
    double min, max, step;
} fields[] = {
    {"from", offsetof(TlEpochSettings, from_s), 1000, -REACH_MS, REACH_MS, 50},
    {"to", offsetof(TlEpochSettings, to_s), 1000, -REACH_MS, REACH_MS, 50},
    {"baseline_from", offsetof(TlEpochSettings, baseline_from_s), 1000, -REACH_MS, REACH_MS, 50},
    {"baseline_to", offsetof(TlEpochSettings, baseline_to_s), 1000, -REACH_MS, REACH_MS, 50},
    {"high_pass", offsetof(TlEpochSettings, high_pass_hz), 1, 0, TL_MAX_EPOCH_HZ, 0.1},
    {"low_pass", offsetof(TlEpochSettings, low_pass_hz), 1, 0, TL_MAX_EPOCH_HZ, 10},
    {"lowest", offsetof(TlEpochSettings, lowest_hz), 1, TL_LEAST_ERSP_HZ, TL_MAX_EPOCH_HZ, 1},
    {"highest", offsetof(TlEpochSettings, highest_hz), 1, TL_LEAST_ERSP_HZ, TL_MAX_EPOCH_HZ, 5},
    {"reject", offsetof(TlEpochSettings, reject_above), 1, 0, 999999, 50},
};

struct _TlEpochForm {
    GtkGrid parent_instance;
    TlTrials *trials;
    GtkSpinButton *spins[G_N_ELEMENTS(fields)];
    GtkCheckButton *baseline;
    GtkCheckButton *average_reference;
    bool following; /* the fields are being set from the settings */
};

G_DEFINE_FINAL_TYPE(TlEpochForm, tl_epoch_form, GTK_TYPE_GRID)

static void edited(TlEpochForm *self, void *field)
{
    if (self->following)
        return;
    const TlEpochSettings *old = tl_trials_get_settings(self->trials);
    g_autoptr(TlEpochSettings) settings = tl_epoch_settings_copy(old);
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        if (field == self->spins[i])
            G_STRUCT_MEMBER(double, settings, fields[i].offset) =
                gtk_spin_button_get_value(field) / fields[i].scale;
    /* A baseline that begins with the epoch goes on doing so. */
    if (settings->from_s != old->from_s && old->baseline_from_s == old->from_s)
        settings->baseline_from_s = settings->from_s;
    settings->baseline = gtk_check_button_get_active(self->baseline);
    settings->average_reference = gtk_check_button_get_active(self->average_reference);
    tl_trials_set_settings(self->trials, settings);
}

static void follow(TlEpochForm *self, guint what)
{
    if ((what & TL_TRIALS_CHOICE) == 0)
        return;
    const TlEpochSettings *settings = tl_trials_get_settings(self->trials);
    self->following = true;
    /* Setting a field to the value that it has would wipe out what is being typed in it. */
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        const double value = fields[i].scale * G_STRUCT_MEMBER(double, settings, fields[i].offset);
        if (!G_APPROX_VALUE(value, gtk_spin_button_get_value(self->spins[i]), 1e-6))
            gtk_spin_button_set_value(self->spins[i], value);
    }
    gtk_check_button_set_active(self->baseline, settings->baseline);
    gtk_check_button_set_active(self->average_reference, settings->average_reference);
    self->following = false;
}

static void tl_epoch_form_class_init(TlEpochFormClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("events/epoch-form"));
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        gtk_widget_class_bind_template_child_full(
            widget_class, fields[i].id, FALSE,
            (gssize)(offsetof(TlEpochForm, spins) + i * sizeof(GtkSpinButton *)));
    gtk_widget_class_bind_template_child(widget_class, TlEpochForm, baseline);
    gtk_widget_class_bind_template_child(widget_class, TlEpochForm, average_reference);
}

static void tl_epoch_form_init(TlEpochForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        gtk_spin_button_set_range(self->spins[i], fields[i].min, fields[i].max);
        gtk_spin_button_set_increments(self->spins[i], fields[i].step, 10 * fields[i].step);
        gtk_editable_set_width_chars(GTK_EDITABLE(self->spins[i]), 6);
    }
}

void tl_epoch_form_bind(TlEpochForm *self, TlTrials *trials)
{
    self->trials = trials;
    follow(self, TL_TRIALS_CHOICE);
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_signal_connect_swapped(self->spins[i], "value-changed", G_CALLBACK(edited), self);
    g_signal_connect_swapped(self->baseline, "toggled", G_CALLBACK(edited), self);
    g_signal_connect_swapped(self->average_reference, "toggled", G_CALLBACK(edited), self);
    g_signal_connect_object(trials, "changed", G_CALLBACK(follow), self, G_CONNECT_SWAPPED);
}

/* Epochs are computed only while this pane is on screen. */
#include "tl-events-pane.h"

#include "tl-epoch-charts.h"
#include "tl-epoch-form.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-widgets.h"

/* Free-text annotations can give thousands of names, each used once. */
#define MAX_NAMES 120
#define MAX_NAME_CHARS 22
/* Two labels of this length fit side by side in the narrowest pane. */
#define SHORT_LABEL_CHARS 16

struct _TlEventsPane {
    GtkBox parent_instance;
    TlTrials *trials;
    GArray *names;  /* those that `choices` was filled from */
    bool following; /* widgets are being set from the trials */
    TlEpochForm *form;
    GtkFlowBox *choices;
    GtkProgressBar *progress;
    GtkLabel *tally;
    GtkLabel *method;
    GtkWidget *stepper;
    GtkSpinButton *trial_number;
    GtkLabel *trial_facts;
    GtkBox *charts;
};

G_DEFINE_FINAL_TYPE(TlEventsPane, tl_events_pane, GTK_TYPE_BOX)

static const char *name_of(GtkCheckButton *choice)
{
    return g_object_get_data(G_OBJECT(choice), "event-name");
}

static void choice_toggled(TlEventsPane *self, GtkCheckButton *choice)
{
    if (self->following)
        return;
    g_autoptr(TlEpochSettings) settings =
        tl_epoch_settings_copy(tl_trials_get_settings(self->trials));
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (char **name = settings->names; *name != NULL; name++)
        if (!g_str_equal(*name, name_of(choice)))
            g_strv_builder_add(names, *name);
    if (gtk_check_button_get_active(choice))
        g_strv_builder_add(names, name_of(choice));
    g_strfreev(settings->names);
    settings->names = g_strv_builder_end(names);
    tl_trials_set_settings(self->trials, settings);
}

static void add_choice(TlEventsPane *self, const char *name, size_t count)
{
    const bool cut = g_utf8_strlen(name, -1) > MAX_NAME_CHARS;
    g_autofree char *head =
        g_strdelimit(g_utf8_substring(name, 0, cut ? MAX_NAME_CHARS : -1), "\n\r\t", ' ');
    g_autofree char *label = g_strdup_printf("%s%s (%zu)", head, cut ? "…" : "", count);
    if (g_utf8_strlen(label, -1) > SHORT_LABEL_CHARS)
        gtk_flow_box_set_min_children_per_line(self->choices, 1);
    GtkWidget *choice = gtk_check_button_new_with_label(label);
    gtk_widget_set_tooltip_text(choice, cut ? name : NULL);
    g_object_set_data_full(G_OBJECT(choice), "event-name", g_strdup(name), g_free);
    g_signal_connect_swapped(choice, "toggled", G_CALLBACK(choice_toggled), self);
    gtk_flow_box_append(self->choices, choice);
    gtk_widget_set_focusable(gtk_widget_get_parent(choice), FALSE);
}

/* A name that is chosen is always listed, even if its events are gone, so that it can be dropped.
 */
static void list_names(TlEventsPane *self)
{
    const char *const *chosen = (const void *)tl_trials_get_settings(self->trials)->names;
    g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
    g_clear_pointer(&self->names, g_array_unref);
    self->names = g_array_ref(tl_trials_get_names(self->trials));
    for (GtkFlowBoxChild *child; (child = gtk_flow_box_get_child_at_index(self->choices, 0));)
        gtk_flow_box_remove(self->choices, GTK_WIDGET(child));
    gtk_flow_box_set_min_children_per_line(self->choices, 2);
    for (guint i = 0; i < self->names->len; i++) {
        const TlEventName *name = &g_array_index(self->names, TlEventName, i);
        if (i < MAX_NAMES || g_strv_contains(chosen, name->name)) {
            add_choice(self, name->name, name->count);
            g_hash_table_add(listed, name->name);
        }
    }
    for (size_t i = 0; chosen[i] != NULL; i++)
        if (g_hash_table_add(listed, (char *)chosen[i]))
            add_choice(self, chosen[i], 0);
}

static char *word_tally(TlEventsPane *self)
{
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    if (result != NULL)
        return tl_epochs_describe(result->epochs);
    if (tl_trials_get_problem(self->trials) != NULL)
        return g_strdup(tl_trials_get_problem(self->trials));
    if (tl_trials_is_busy(self->trials))
        return g_strdup(_("Averaging trials…"));
    return g_strdup(self->names->len > 0
                        ? _("Choose the events to cut epochs around.")
                        : _("This recording has no events. Your own annotations can serve as "
                            "events: those with the same text are averaged together."));
}

static void show_choice(TlEventsPane *self)
{
    TlDocument *document = tl_trials_get_document(self->trials);
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    const char *const *chosen = (const void *)tl_trials_get_settings(self->trials)->names;
    if (self->names != tl_trials_get_names(self->trials))
        list_names(self);
    GtkFlowBoxChild *child = NULL;
    for (int i = 0; (child = gtk_flow_box_get_child_at_index(self->choices, i)) != NULL; i++) {
        GtkCheckButton *choice = GTK_CHECK_BUTTON(gtk_flow_box_child_get_child(child));
        gtk_check_button_set_active(choice, g_strv_contains(chosen, name_of(choice)));
    }
    g_autofree char *tally = word_tally(self);
    tl_label_set_plain(self->tally, tally);
    tl_widget_mark_wrong(self->tally, tl_trials_get_problem(self->trials) != NULL);
    gtk_widget_set_opacity(GTK_WIDGET(self->progress), tl_trials_is_busy(self->trials));
    g_autofree char *settings =
        result != NULL ? tl_epoch_settings_describe(result->epochs->settings) : NULL;
    const bool cleaned = tl_document_get_cleaned(document) != tl_document_get_recording(document);
    g_autofree char *method =
        settings != NULL ? g_strjoin(" · ", settings, cleaned ? _("cleaned by ICA") : NULL, NULL)
                         : NULL;
    tl_label_show_text(self->method, method);
}

static void show_trial(TlEventsPane *self)
{
    const TlTrialsResult *result = tl_trials_get_result(self->trials);
    gtk_widget_set_visible(self->stepper, result != NULL);
    if (result == NULL)
        return;
    const size_t index = tl_trials_get_trial(self->trials);
    const TlTrial *trial = tl_epochs_trial(result->epochs, index);
    const TlScene scene = tl_document_get_scene(tl_trials_get_document(self->trials), 0);
    g_autofree char *time = tl_scene_format_time(&scene, trial->onset_s, 0.01);
    /* Translators: follows "Trial 3"; the number of trials, an event's name and its time. */
    g_autofree char *facts = g_strdup_printf(_("of %u · %s at %s"), result->epochs->trials->len,
                                             result->epochs->settings->names[trial->name], time);
    gtk_spin_button_set_range(self->trial_number, 1, result->epochs->trials->len);
    gtk_spin_button_set_value(self->trial_number, (double)index + 1);
    tl_label_set_plain(self->trial_facts, facts);
}

static void trials_changed(TlEventsPane *self, guint what)
{
    self->following = true;
    if (what & TL_TRIALS_CHOICE)
        show_choice(self);
    if (what & TL_TRIALS_TRIAL)
        show_trial(self);
    self->following = false;
}

static void trial_chosen(TlEventsPane *self)
{
    if (!self->following)
        tl_trials_go_to(self->trials, gtk_spin_button_get_value_as_int(self->trial_number) - 1);
}

static void document_changed(TlEventsPane *self)
{
    gtk_widget_set_sensitive(GTK_WIDGET(self),
                             tl_document_is_restored(tl_trials_get_document(self->trials)));
}

static void tl_events_pane_map(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(tl_events_pane_parent_class)->map(widget);
    tl_trials_set_active(TL_EVENTS_PANE(widget)->trials, true);
}

static void tl_events_pane_unmap(GtkWidget *widget)
{
    tl_trials_set_active(TL_EVENTS_PANE(widget)->trials, false);
    GTK_WIDGET_CLASS(tl_events_pane_parent_class)->unmap(widget);
}

static void tl_events_pane_finalize(GObject *object)
{
    g_clear_object(&TL_EVENTS_PANE(object)->trials);
    g_clear_pointer(&TL_EVENTS_PANE(object)->names, g_array_unref);
    G_OBJECT_CLASS(tl_events_pane_parent_class)->finalize(object);
}

static void tl_events_pane_class_init(TlEventsPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_events_pane_finalize;
    widget_class->map = tl_events_pane_map;
    widget_class->unmap = tl_events_pane_unmap;
    g_type_ensure(TL_TYPE_EPOCH_FORM);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("events/events-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, form);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, choices);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, progress);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, tally);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, method);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, stepper);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, trial_number);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, trial_facts);
    gtk_widget_class_bind_template_child(widget_class, TlEventsPane, charts);
    gtk_widget_class_bind_template_callback(widget_class, trial_chosen);
}

static void tl_events_pane_init(TlEventsPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_events_pane_bind(TlEventsPane *self, TlDocument *document, GtkBox *below)
{
    self->trials = tl_trials_new(document, self->progress);
    tl_epoch_form_bind(self->form, self->trials);
    tl_epoch_charts_attach(self->trials, below, self->charts);
    g_signal_connect_object(self->trials, "changed", G_CALLBACK(trials_changed), self,
                            G_CONNECT_SWAPPED);
    tl_document_watch(document, 0, self, G_CALLBACK(document_changed));
}

void tl_events_pane_step(TlEventsPane *self, bool forward)
{
    tl_trials_step(self->trials, forward);
}

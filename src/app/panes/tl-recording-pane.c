/* Lists the recording's facts, and its events, each of which leads to its time. */
#include "tl-recording-pane.h"

#include "tl-resources.h"
#include "tl-ticks.h"
#include "tl-widgets.h"
#include "tl-wording.h"

/* Each row is an object, and a file may hold a million events. */
#define MAX_EVENTS 5000

struct _TlRecordingPane {
    GtkBox parent_instance;
    TlDocument *document;      /* lives as long as the page */
    const TlRecording *listed; /* only compared */
    char *patient;
    const TlBeats *beats; /* only compared */

    GtkGrid *facts;
    GtkLabel *count;
    GtkStack *stack;
    GtkStringList *events;
};

G_DEFINE_FINAL_TYPE(TlRecordingPane, tl_recording_pane, GTK_TYPE_BOX)

static char *describe_length(const TlRecording *recording)
{
    g_autofree char *length = tl_format_time(recording->duration_s, 0.1);
    if (recording->n_spans <= 1)
        return g_steal_pointer(&length);
    return g_strdup_printf(ngettext("%s, in %zu part", "%s, in %zu parts", recording->n_spans),
                           length, recording->n_spans);
}

static void list_facts(TlRecordingPane *self, const TlRecording *recording)
{
    g_autofree char *start =
        recording->start != NULL ? g_date_time_format(recording->start, "%Y-%m-%d %H:%M:%S") : NULL;
    g_autofree char *length = describe_length(recording);
    g_autofree char *rates = tl_wording_channels(recording);
    const TlRhythm rhythm = self->beats != NULL
                                ? tl_beats_rhythm(self->beats, 0, recording->duration_s)
                                : (TlRhythm){0};
    g_autofree char *heart = self->beats != NULL ? tl_rhythm_describe(&rhythm) : NULL;
    const char *const facts[][2] = {
        {_("Patient"), self->patient}, {_("Start"), start}, {_("Length"), length},
        {_("Signals"), rates},         {_("Heart"), heart},
    };
    while (gtk_widget_get_first_child(GTK_WIDGET(self->facts)) != NULL)
        gtk_grid_remove_row(self->facts, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++) {
        if (facts[i][1] == NULL)
            continue;
        GtkWidget *name =
            g_object_new(GTK_TYPE_LABEL, "label", facts[i][0], "xalign", 0.0, "yalign", 0.0, NULL);
        gtk_widget_add_css_class(name, "secondary");
        gtk_grid_attach_next_to(self->facts, name, NULL, GTK_POS_BOTTOM, 1, 1);
        gtk_grid_attach_next_to(self->facts, tl_paragraph_new(facts[i][1], NULL), name,
                                GTK_POS_RIGHT, 1, 1);
    }
}

static void list_events(TlRecordingPane *self, const TlRecording *recording)
{
    const size_t count = MIN(recording->n_events, MAX_EVENTS);
    g_auto(GStrv) lines = g_new0(char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *time = tl_format_time(recording->events[i].onset_s, 0.1);
        lines[i] = g_strdup_printf("%s   %s", time, recording->events[i].text);
    }
    gtk_string_list_splice(self->events, 0, g_list_model_get_n_items(G_LIST_MODEL(self->events)),
                           (const char *const *)lines);
    g_autofree char *tally =
        count < recording->n_events
            ? g_strdup_printf(_("the first %zu of %zu"), count, recording->n_events)
            : g_strdup_printf("%zu", count);
    gtk_label_set_text(self->count, tally);
    gtk_stack_set_visible_child_name(self->stack, count > 0 ? "list" : "placeholder");
}

static void update(TlRecordingPane *self)
{
    const TlRecording *recording = tl_document_get_recording(self->document);
    TlReview *review = tl_document_get_review(self->document);
    const char *patient =
        review != NULL ? tl_review_get_session(review)->patient : recording->patient;
    const TlBeats *beats = tl_document_get_scene(self->document, 0).beats;
    if (recording == self->listed && beats == self->beats && g_strcmp0(patient, self->patient) == 0)
        return;
    self->beats = beats;
    g_free(self->patient);
    self->patient = g_strdup(patient);
    list_facts(self, recording);
    if (recording != self->listed)
        list_events(self, recording);
    self->listed = recording;
}

static void event_activated(TlRecordingPane *self, guint index)
{
    const TlEvent *event = &tl_document_get_recording(self->document)->events[index];
    const TlHit hit = {event->onset_s, -1, -1, TL_BAND_NONE};
    tl_selection_pick(tl_document_get_selection(self->document), &hit, true);
}

static void tl_recording_pane_finalize(GObject *object)
{
    g_free(TL_RECORDING_PANE(object)->patient);
    G_OBJECT_CLASS(tl_recording_pane_parent_class)->finalize(object);
}

static void tl_recording_pane_class_init(TlRecordingPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_recording_pane_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("recording-pane"));
    gtk_widget_class_bind_template_child(widget_class, TlRecordingPane, facts);
    gtk_widget_class_bind_template_child(widget_class, TlRecordingPane, count);
    gtk_widget_class_bind_template_child(widget_class, TlRecordingPane, stack);
    gtk_widget_class_bind_template_child(widget_class, TlRecordingPane, events);
    gtk_widget_class_bind_template_callback(widget_class, event_activated);
}

static void tl_recording_pane_init(TlRecordingPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_recording_pane_bind(TlRecordingPane *self, TlDocument *document)
{
    self->document = document;
    tl_document_watch(document, 0, self, G_CALLBACK(update));
}

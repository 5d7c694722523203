/* Text views over a review's notes and conclusion, with a line that says whether they are on disk.
 */
#include "tl-notes-pane.h"

#include "tl-session-prompts.h"
#include "tl-widgets.h"

struct _TlNotesPane {
    AdwBin parent_instance;
    GtkLabel *patient;
    GtkTextView *view;
    GtkWidget *placeholder;
    GtkTextView *conclusion_view;
    GtkWidget *conclusion_placeholder;
    TlNotice *state;
    TlReview *review;
};

G_DEFINE_FINAL_TYPE(TlNotesPane, tl_notes_pane, ADW_TYPE_BIN)

void tl_notice_show_saving(TlNotice *notice, TlReview *review, bool blank)
{
    if (review == NULL)
        tl_notice_show(notice, TL_NOTICE_HINT, _("This needs a saved session"));
    else if (tl_review_get_notes_state(review) == TL_NOTES_FAILED)
        tl_notice_show(notice, TL_NOTICE_ERROR, _("Not saved. Keep a copy before closing."));
    else if (tl_review_get_notes_state(review) == TL_NOTES_SAVING)
        tl_notice_show(notice, TL_NOTICE_HINT, _("Saving…"));
    else if (blank)
        tl_notice_show(notice, TL_NOTICE_HINT, _("Saves as you go"));
    else
        tl_notice_show(notice, TL_NOTICE_GOOD, _("Saved"));
}

static GtkTextBuffer *get_buffer(TlNotesPane *self, TlTextKind kind)
{
    return gtk_text_view_get_buffer(kind == TL_TEXT_NOTES ? self->view : self->conclusion_view);
}

static void show_state(TlNotesPane *self)
{
    const bool no_notes = gtk_text_buffer_get_char_count(get_buffer(self, TL_TEXT_NOTES)) == 0;
    const bool no_conclusion =
        gtk_text_buffer_get_char_count(get_buffer(self, TL_TEXT_CONCLUSION)) == 0;
    const char *patient =
        self->review != NULL ? tl_review_get_session(self->review)->patient : NULL;
    gtk_widget_set_visible(self->placeholder, no_notes);
    gtk_widget_set_visible(self->conclusion_placeholder, no_conclusion);
    gtk_widget_set_sensitive(GTK_WIDGET(self->view), self->review != NULL);
    gtk_widget_set_sensitive(GTK_WIDGET(self->conclusion_view), self->review != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "notes.patient", self->review != NULL);
    gtk_label_set_text(self->patient, patient != NULL ? patient : _("Not given"));
    tl_notice_show_saving(self->state, self->review, no_notes && no_conclusion);
}

static void ask_patient(GtkWidget *widget, const char *action, GVariant *parameter)
{
    TlReview *review = TL_NOTES_PANE(widget)->review;
    tl_prompt_patient(widget, tl_review_get_library(review), tl_review_get_session(review));
}

static void on_edited(TlNotesPane *self, GtkTextBuffer *buffer)
{
    if (self->review == NULL)
        return;
    g_autofree char *notes = NULL;
    g_object_get(buffer, "text", &notes, NULL);
    tl_review_set_text(
        self->review,
        buffer == get_buffer(self, TL_TEXT_NOTES) ? TL_TEXT_NOTES : TL_TEXT_CONCLUSION, notes);
}

static void release_review(TlNotesPane *self)
{
    if (self->review != NULL)
        g_signal_handlers_disconnect_by_data(self->review, self);
    g_clear_object(&self->review);
}

void tl_notes_pane_set_review(TlNotesPane *self, TlReview *review)
{
    if (review == self->review)
        return;
    release_review(self);
    /* This also empties the undo history, so one session's notes cannot come back in another's. */
    for (TlTextKind kind = 0; kind < TL_N_TEXTS; kind++)
        gtk_text_buffer_set_text(
            get_buffer(self, kind),
            review != NULL ? tl_review_get_session(review)->remarks->texts[kind] : "", -1);
    if (g_set_object(&self->review, review)) {
        g_signal_connect_swapped(review, "notes-state-changed", G_CALLBACK(show_state), self);
        g_signal_connect_swapped(review, "changed", G_CALLBACK(show_state), self);
    }
    show_state(self);
}

static void tl_notes_pane_dispose(GObject *object)
{
    release_review(TL_NOTES_PANE(object));
    G_OBJECT_CLASS(tl_notes_pane_parent_class)->dispose(object);
}

static void tl_notes_pane_class_init(TlNotesPaneClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_notes_pane_dispose;
    tl_class_use_template(klass, "notes-pane");
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, view);
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, placeholder);
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, patient);
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, conclusion_view);
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, conclusion_placeholder);
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, state);
    gtk_widget_class_install_action(widget_class, "notes.patient", NULL, ask_patient);
}

static void tl_notes_pane_init(TlNotesPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (TlTextKind kind = 0; kind < TL_N_TEXTS; kind++)
        g_signal_connect_object(get_buffer(self, kind), "changed", G_CALLBACK(on_edited), self,
                                G_CONNECT_SWAPPED);
    show_state(self);
}

GtkWidget *tl_notes_pane_new(void)
{
    return g_object_new(TL_TYPE_NOTES_PANE, NULL);
}

/* A text view over a review's notes, with a line that says whether they are on disk. */
#include "tl-notes-pane.h"

#include "tl-widgets.h"

struct _TlNotesPane {
    AdwBin parent_instance;
    GtkTextView *view;
    GtkWidget *placeholder;
    TlNotice *state;
    TlReview *review;
};

G_DEFINE_FINAL_TYPE(TlNotesPane, tl_notes_pane, ADW_TYPE_BIN)

static void show_state(TlNotesPane *self)
{
    const bool empty = gtk_text_buffer_get_char_count(gtk_text_view_get_buffer(self->view)) == 0;
    gtk_widget_set_visible(self->placeholder, empty);
    gtk_widget_set_sensitive(GTK_WIDGET(self->view), self->review != NULL);
    if (self->review == NULL)
        tl_notice_show(self->state, TL_NOTICE_HINT, _("Notes need a saved session"));
    else if (tl_review_get_notes_state(self->review) == TL_NOTES_FAILED)
        tl_notice_show(self->state, TL_NOTICE_ERROR,
                       _("Not saved. Copy the notes elsewhere before closing."));
    else if (tl_review_get_notes_state(self->review) == TL_NOTES_SAVING)
        tl_notice_show(self->state, TL_NOTICE_HINT, _("Saving…"));
    else if (empty)
        tl_notice_show(self->state, TL_NOTICE_HINT, _("Notes are saved as you type"));
    else
        tl_notice_show(self->state, TL_NOTICE_GOOD, _("Saved"));
}

static void on_edited(TlNotesPane *self, GtkTextBuffer *buffer)
{
    if (self->review == NULL)
        return;
    g_autofree char *notes = NULL;
    g_object_get(buffer, "text", &notes, NULL);
    tl_review_set_text(self->review, TL_TEXT_NOTES, notes);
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
    gtk_text_buffer_set_text(
        gtk_text_view_get_buffer(self->view),
        review != NULL ? tl_review_get_session(review)->remarks->texts[TL_TEXT_NOTES] : "", -1);
    if (g_set_object(&self->review, review))
        g_signal_connect_swapped(review, "notes-state-changed", G_CALLBACK(show_state), self);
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
    gtk_widget_class_bind_template_child(widget_class, TlNotesPane, state);
}

static void tl_notes_pane_init(TlNotesPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_object(gtk_text_view_get_buffer(self->view), "changed", G_CALLBACK(on_edited),
                            self, G_CONNECT_SWAPPED);
    show_state(self);
}

GtkWidget *tl_notes_pane_new(void)
{
    return g_object_new(TL_TYPE_NOTES_PANE, NULL);
}

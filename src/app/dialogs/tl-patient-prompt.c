/* Asks whose a recording is, offering the patients that the library already has. */
#include "tl-search.h"
#include "tl-session-prompts.h"
#include "tl-widgets.h"

#define MAX_OFFERS 4
#define STATE_KEY "tl-patient-prompt"

typedef struct {
    TlLibrary *library;
    int64_t session_id;
    GtkEditable *entry;
    GtkButton *offers[MAX_OFFERS];
    GPtrArray *sessions; /* NULL until they are listed */
} Prompt;

static void free_prompt(void *data)
{
    g_autofree Prompt *prompt = data;
    g_object_unref(prompt->library);
    g_clear_pointer(&prompt->sessions, g_ptr_array_unref);
}

static void show_offers(GObject *dialog)
{
    const Prompt *prompt = g_object_get_data(dialog, STATE_KEY);
    const char *typed = gtk_editable_get_text(prompt->entry);
    g_auto(GStrv) words = tl_search_words(typed);
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (guint i = 0; prompt->sessions != NULL && i < prompt->sessions->len; i++) {
        char *patient = ((TlSession *)prompt->sessions->pdata[i])->patient;
        g_autofree char *folded = patient != NULL ? tl_search_fold(patient) : NULL;
        if (folded != NULL && found->len < MAX_OFFERS && !g_str_equal(patient, typed) &&
            tl_search_matches(folded, words) &&
            !g_ptr_array_find_with_equal_func(found, patient, g_str_equal, NULL))
            g_ptr_array_add(found, patient);
    }
    for (guint i = 0; i < MAX_OFFERS; i++) {
        gtk_widget_set_visible(GTK_WIDGET(prompt->offers[i]), i < found->len);
        if (i < found->len)
            gtk_label_set_text(GTK_LABEL(gtk_button_get_child(prompt->offers[i])), found->pdata[i]);
    }
}

static void take_offer(GtkButton *offer, GtkEditable *entry)
{
    g_autofree char *patient = g_strdup(gtk_label_get_text(GTK_LABEL(gtk_button_get_child(offer))));
    gtk_widget_grab_focus(GTK_WIDGET(entry));
    gtk_editable_set_text(entry, patient);
    gtk_editable_set_position(entry, -1);
}

static void on_listed(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(GObject) dialog = user_data;
    Prompt *prompt = g_object_get_data(dialog, STATE_KEY);
    prompt->sessions = tl_library_list_finish(TL_LIBRARY(library), result, NULL);
    if (gtk_widget_get_visible(GTK_WIDGET(dialog)))
        show_offers(dialog);
}

static void on_confirmed(GObject *dialog)
{
    const Prompt *prompt = g_object_get_data(dialog, STATE_KEY);
    tl_library_set_patient(prompt->library, prompt->session_id,
                           gtk_editable_get_text(prompt->entry));
}

void tl_prompt_patient(GtkWidget *parent, TlLibrary *library, const TlSession *session)
{
    AdwMessageDialog *dialog = tl_prompt_new(
        parent, _("Patient"),
        _("Recordings with the same name or code are listed together. The file is not changed."));
    GtkWidget *entry = tl_prompt_entry_new(session->patient, _("Name or code"));
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4));
    gtk_box_append(box, entry);
    Prompt *prompt = g_new0(Prompt, 1);
    *prompt = (Prompt){g_object_ref(library), session->id, GTK_EDITABLE(entry)};
    for (size_t i = 0; i < MAX_OFFERS; i++) {
        GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                        PANGO_ELLIPSIZE_END, "max-width-chars", 24, NULL);
        prompt->offers[i] = g_object_new(GTK_TYPE_BUTTON, "child", label, "has-frame", FALSE,
                                         "visible", FALSE, NULL);
        g_signal_connect_object(prompt->offers[i], "clicked", G_CALLBACK(take_offer), entry, 0);
        gtk_box_append(box, GTK_WIDGET(prompt->offers[i]));
    }
    g_object_set_data_full(G_OBJECT(dialog), STATE_KEY, prompt, free_prompt);
    adw_message_dialog_set_extra_child(dialog, GTK_WIDGET(box));
    tl_prompt_add_confirmation(dialog, _("_Save"));
    g_signal_connect(dialog, "response::confirm", G_CALLBACK(on_confirmed), NULL);
    g_signal_connect_object(entry, "changed", G_CALLBACK(show_offers), dialog, G_CONNECT_SWAPPED);
    tl_library_list_async(library, NULL, on_listed, g_object_ref(dialog));
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_widget_grab_focus(entry);
}

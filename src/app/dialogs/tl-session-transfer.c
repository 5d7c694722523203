/* The steps of exporting a session, and the comparison of a file with one. */
#include "tl-session-transfer.h"

#include "tl-export.h"
#include "tl-session-prompts.h"
#include "tl-widgets.h"

#define WISH_KEY "tl-session-export"

typedef struct {
    TlLibrary *library;
    int64_t session_id;
} Wish;

static void free_wish(void *data)
{
    g_autofree Wish *wish = data;
    g_object_unref(wish->library);
}

static void tell(GtkWidget *widget, const GError *error)
{
    GtkWidget *overlay = gtk_widget_get_ancestor(widget, ADW_TYPE_TOAST_OVERLAY);
    if (error != NULL) {
        AdwMessageDialog *dialog =
            tl_prompt_new(widget, _("Cannot Export the Session"), error->message);
        adw_message_dialog_set_response_label(dialog, "cancel", _("_Close"));
        gtk_window_present(GTK_WINDOW(dialog));
    } else if (overlay != NULL) {
        adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay),
                                    adw_toast_new(_("Session exported, without its recording")));
    }
}

static void on_exported(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(GtkWidget) widget = user_data;
    g_autoptr(GError) error = NULL;
    tl_library_export_finish(TL_LIBRARY(library), result, &error);
    if (gtk_widget_get_root(widget) != NULL)
        tell(widget, error);
}

static void on_path_chosen(void *widget, const char *chosen)
{
    const Wish *wish = g_object_get_data(widget, WISH_KEY);
    g_autoptr(GError) error = NULL;
    g_autofree char *path =
        tl_export_complete_path(chosen, TL_SESSION_FILE_EXTENSION, NULL, &error);
    if (path != NULL)
        tl_library_export_async(wish->library, wish->session_id, path, on_exported,
                                g_object_ref(widget));
    else
        tell(widget, error);
}

void tl_prompt_export_session(GtkWidget *widget, TlLibrary *library, const TlSession *session)
{
    const Wish wish = {g_object_ref(library), session->id};
    g_autofree char *stem = tl_export_stem(session->path);
    g_autofree char *name = g_strconcat(stem, TL_SESSION_FILE_EXTENSION, NULL);
    g_object_set_data_full(G_OBJECT(widget), WISH_KEY, g_memdup2(&wish, sizeof wish), free_wish);
    tl_choose_file(widget, _("Export Session"), name, on_path_chosen);
}

/* The desktop's file chooser. Most tests link a stand-in for this file. */
#include "tl-chooser.h"

#define CHOOSER_KEY "tl-chooser"

typedef struct {
    GtkFileChooserNative *native;
    GObject *owner;
    TlFileChosen chosen;
} Chooser;

static void free_chooser(void *data)
{
    g_autofree Chooser *chooser = data;
    g_signal_handlers_disconnect_by_data(chooser->native, chooser);
    gtk_native_dialog_destroy(GTK_NATIVE_DIALOG(chooser->native));
    g_object_unref(chooser->native);
}

static void on_response(Chooser *chooser, int response)
{
    const Chooser asked = *chooser;
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(asked.native))
                                : NULL;
    g_object_set_data(asked.owner, CHOOSER_KEY, NULL);
    if (file != NULL && g_file_peek_path(file) != NULL)
        asked.chosen(asked.owner, g_file_peek_path(file));
}

static void choose(void *owner, const char *title, GtkFileChooserAction action,
                   const char *suggested_name, TlFileChosen chosen)
{
    GtkFileChooserNative *native = gtk_file_chooser_native_new(
        title, GTK_WINDOW(gtk_widget_get_root(owner)), action, NULL, NULL);
    Chooser *chooser = g_new(Chooser, 1);
    *chooser = (Chooser){native, owner, chosen};
    g_object_set_data_full(owner, CHOOSER_KEY, chooser, free_chooser);
    if (suggested_name != NULL)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(native), suggested_name);
    g_signal_connect_swapped(native, "response", G_CALLBACK(on_response), chooser);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(native), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(native));
}

void tl_choose_file(void *owner, const char *title, const char *suggested_name, TlFileChosen chosen)
{
    const GtkFileChooserAction action =
        suggested_name != NULL ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN;
    choose(owner, title, action, suggested_name, chosen);
}

void tl_choose_folder(void *owner, const char *title, TlFileChosen chosen)
{
    choose(owner, title, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL, chosen);
}

/* Fills the menu of recent recordings each time it opens. */
#include "tl-recent-button.h"

#define MAX_RECENT 10

static void add_item(GMenu *menu, const TlSession *session)
{
    g_autoptr(GString) label = g_string_new(session->name);
    if (session->patient != NULL)
        g_string_append_printf(label, " · %s", session->patient);
    if (g_utf8_strlen(label->str, -1) > 60) {
        g_string_truncate(label, (size_t)(g_utf8_offset_to_pointer(label->str, 59) - label->str));
        g_string_append(label, "…");
    }
    g_string_replace(label, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
    g_menu_item_set_action_and_target(item, "win.open-file", "^ay", session->path);
    g_menu_append_item(menu, item);
}

static void on_listed(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(GMenu) menu = user_data;
    g_autoptr(GPtrArray) sessions = tl_library_list_finish(TL_LIBRARY(library), result, NULL);
    g_autoptr(GHashTable) paths = g_hash_table_new(g_str_hash, g_str_equal);
    g_menu_remove_all(menu);
    for (guint i = 0; sessions != NULL && i < sessions->len; i++) {
        const TlSession *session = sessions->pdata[i];
        if (session->file_state == TL_FILE_IN_PLACE && g_hash_table_size(paths) < MAX_RECENT &&
            g_hash_table_add(paths, session->path))
            add_item(menu, session);
    }
}

static void fill_menu(GtkMenuButton *button, void *library)
{
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) rest = g_menu_new();
    GMenu *recent = g_menu_new();
    g_menu_append(rest, _("_Library"), "win.library");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(recent));
    g_menu_append_section(menu, NULL, G_MENU_MODEL(rest));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
    tl_library_list_async(library, NULL, on_listed, recent);
}

void tl_recent_button_bind(GtkMenuButton *button, TlLibrary *library)
{
    gtk_menu_button_set_create_popup_func(button, fill_menu, g_object_ref(library), g_object_unref);
}

/* A shortcut controller whose shortcuts stand back for text fields. */
#include "tl-bindings.h"

static gboolean press(GtkWidget *widget, GVariant *arguments, void *detailed)
{
    GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(widget));
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    return !GTK_IS_TEXT(focus) && !GTK_IS_TEXT_VIEW(focus) &&
           g_action_parse_detailed_name(detailed, &name, &target, NULL) &&
           gtk_widget_activate_action_variant(widget, name, target);
}

void tl_bindings_attach(GtkWidget *widget, const TlBinding *bindings, size_t count)
{
    GtkEventController *controller = gtk_shortcut_controller_new();
    for (size_t i = 0; i < count; i++)
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(controller),
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(bindings[i].trigger),
                             gtk_callback_action_new(press, (void *)bindings[i].action, NULL)));
    gtk_widget_add_controller(widget, controller);
}

void tl_actions_enable(void *map, const char *name, bool enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(map, name)), enabled);
}

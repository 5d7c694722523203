/* A shortcut controller whose shortcuts stand back for text fields. */
#include "tl-bindings.h"

static bool keeps_key(GtkWidget *focus, const TlBinding *binding)
{
    if (focus == NULL)
        return false;
    return GTK_IS_TEXT(focus) || GTK_IS_TEXT_VIEW(focus) ||
           (binding->first && (gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) != NULL ||
                               gtk_widget_get_ancestor(focus, GTK_TYPE_LIST_VIEW) != NULL));
}

static gboolean press(GtkWidget *widget, GVariant *arguments, void *user_data)
{
    const TlBinding *binding = user_data;
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    return !keeps_key(gtk_root_get_focus(gtk_widget_get_root(widget)), binding) &&
           g_action_parse_detailed_name(binding->action, &name, &target, NULL) &&
           gtk_widget_activate_action_variant(widget, name, target);
}

void tl_bindings_attach(GtkWidget *widget, const TlBinding *bindings, size_t count)
{
    GtkEventController *controllers[] = {gtk_shortcut_controller_new(),
                                         gtk_shortcut_controller_new()};
    gtk_event_controller_set_propagation_phase(controllers[1], GTK_PHASE_CAPTURE);
    for (size_t i = 0; i < count; i++)
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(controllers[bindings[i].first]),
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(bindings[i].trigger),
                             gtk_callback_action_new(press, (void *)&bindings[i], NULL)));
    for (size_t i = 0; i < G_N_ELEMENTS(controllers); i++)
        gtk_widget_add_controller(widget, controllers[i]);
}

void tl_actions_enable(void *map, const char *name, bool enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(map, name)), enabled);
}

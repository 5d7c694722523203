/* Walks the widgets, and the focus as Tab moves it. */
#include "tl-barriers.h"

#include <adwaita.h>
#include <stdbool.h>

#define SCREEN_WIDTH 1024
#define SCREEN_HEIGHT 600
#define MAX_TAB_STOPS 400
#define STRETCHED_KEY "tl-stretched"

static void gather(GtkWidget *widget, GPtrArray *shown)
{
    if (!gtk_widget_get_mapped(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    g_ptr_array_add(shown, g_object_ref(widget));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        gather(child, shown);
}

static GPtrArray *list_shown(void *root)
{
    GPtrArray *shown = g_ptr_array_new_with_free_func(g_object_unref);
    gather(root, shown);
    return shown;
}

static bool is_plot(GtkWidget *widget)
{
    const bool decorative = gtk_accessible_get_accessible_role(GTK_ACCESSIBLE(widget)) ==
                            GTK_ACCESSIBLE_ROLE_PRESENTATION;
    return (GTK_IS_DRAWING_AREA(widget) && !decorative) ||
           g_str_equal(gtk_widget_get_css_name(widget), "plot");
}

/* Controls that are made of others count as one. */
static bool is_whole(GtkWidget *widget)
{
    return GTK_IS_MENU_BUTTON(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_EDITABLE(widget) ||
           GTK_IS_SCROLLBAR(widget) || ADW_IS_COMBO_ROW(widget);
}

static bool is_control(GtkWidget *widget)
{
    /* Its controls are GTK's own. */
    if (GTK_IS_SHORTCUTS_WINDOW(gtk_widget_get_root(widget)))
        return false;
    for (GtkWidget *up = gtk_widget_get_parent(widget); up != NULL; up = gtk_widget_get_parent(up))
        if (is_whole(up))
            return false;
    return !GTK_IS_SCROLLBAR(widget) &&
           (is_whole(widget) || is_plot(widget) || GTK_IS_BUTTON(widget) ||
            GTK_IS_CHECK_BUTTON(widget) || GTK_IS_SWITCH(widget) || GTK_IS_RANGE(widget) ||
            GTK_IS_TEXT_VIEW(widget));
}

static bool has_name(GtkWidget *widget)
{
    GtkAccessible *accessible = GTK_ACCESSIBLE(widget);
    /* GTK has a button labelled by its child, even if that is an icon. */
    if (gtk_test_accessible_has_property(accessible, GTK_ACCESSIBLE_PROPERTY_LABEL) ||
        (!GTK_IS_BUTTON(widget) && !GTK_IS_MENU_BUTTON(widget) &&
         gtk_test_accessible_has_relation(accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY)))
        return true;
    /* A drop-down's text is its value, not its name. */
    g_autoptr(GPtrArray) parts = list_shown(widget);
    for (guint i = 0; i < parts->len && !GTK_IS_DROP_DOWN(widget); i++)
        if (GTK_IS_LABEL(parts->pdata[i]) && *gtk_label_get_text(parts->pdata[i]) != '\0')
            return true;
    return false;
}

/* Every widget that has the focus, or holds it, at some press of Tab. */
static GHashTable *tab_through(GtkWindow *window)
{
    GHashTable *reached = g_hash_table_new(NULL, NULL);
    gtk_window_set_focus(window, NULL);
    for (size_t i = 0; i < MAX_TAB_STOPS; i++) {
        g_signal_emit_by_name(window, "move-focus", GTK_DIR_TAB_FORWARD);
        GtkWidget *focus = gtk_window_get_focus(window);
        if (focus != NULL && g_hash_table_contains(reached, focus))
            break;
        for (; focus != NULL; focus = gtk_widget_get_parent(focus))
            g_hash_table_add(reached, focus);
    }
    return reached;
}

/* Tab stops once in a list or a group of tabs, and the arrows go on from there. */
static bool is_reached(GtkWidget *widget, GHashTable *reached)
{
    const GType groups[] = {GTK_TYPE_FLOW_BOX, GTK_TYPE_LIST_VIEW, GTK_TYPE_STACK_SWITCHER};
    for (size_t i = 0; i < G_N_ELEMENTS(groups); i++)
        if (g_hash_table_contains(reached, gtk_widget_get_ancestor(widget, groups[i])))
            return true;
    GtkWidget *row = gtk_widget_get_ancestor(widget, ADW_TYPE_ACTION_ROW);
    const bool by_row =
        row != NULL && adw_action_row_get_activatable_widget(ADW_ACTION_ROW(row)) == widget;
    return g_hash_table_contains(reached, by_row ? row : widget);
}

static void complain(GString *faults, GtkWidget *widget, const char *fault)
{
    const char *id = gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget));
    g_string_append_printf(faults, "%s %s %s\n", G_OBJECT_TYPE_NAME(widget), id != NULL ? id : "-",
                           fault);
}

/* As a translation would, by repeating its start. */
static void stretch(GtkLabel *label)
{
    const char *text = gtk_label_get_text(label);
    if (g_strcmp0(text, g_object_get_data(G_OBJECT(label), STRETCHED_KEY)) == 0)
        return;
    g_autofree char *more = g_utf8_substring(text, 0, (g_utf8_strlen(text, -1) * 3 + 5) / 10);
    char *longer = g_strconcat(text, g_strdelimit(more, "\n", ' '), NULL);
    gtk_label_set_text(label, longer);
    g_object_set_data_full(G_OBJECT(label), STRETCHED_KEY, longer, g_free);
}

static void check_size(GtkWindow *window, GString *faults)
{
    int width, height;
    gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL,
                       NULL);
    gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_VERTICAL,
                       MAX(width, MIN(gtk_widget_get_width(GTK_WIDGET(window)), SCREEN_WIDTH)),
                       &height, NULL, NULL, NULL);
    /* Wrapped text can ask for more width once the height is given. */
    gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_HORIZONTAL, MAX(height, SCREEN_HEIGHT),
                       &width, NULL, NULL, NULL);
    g_test_message("%s needs %d x %d", G_OBJECT_TYPE_NAME(window), width, height);
    if (width > SCREEN_WIDTH)
        complain(faults, GTK_WIDGET(window), "is too wide");
    if (height > SCREEN_HEIGHT)
        complain(faults, GTK_WIDGET(window), "is too tall");
}

char *tl_barriers_find(GtkWindow *window)
{
    GString *faults = g_string_new(NULL);
    g_autoptr(GPtrArray) shown = list_shown(window);
    g_autoptr(GHashTable) reached = tab_through(window);
    for (guint i = 0; i < shown->len; i++) {
        GtkWidget *widget = shown->pdata[i];
        if (!is_control(widget) || !gtk_widget_get_mapped(widget))
            continue;
        if (!has_name(widget))
            complain(faults, widget, "has no name");
        if (gtk_widget_is_sensitive(widget) && !is_reached(widget, reached))
            complain(faults, widget, "is out of reach");
    }
    for (guint i = 0; i < shown->len; i++)
        if (GTK_IS_LABEL(shown->pdata[i]))
            stretch(shown->pdata[i]);
    check_size(window, faults);
    return g_string_free(faults, FALSE);
}

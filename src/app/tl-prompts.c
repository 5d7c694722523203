/* Message dialogs, toasts, and labels made of users' text. */
#include "tl-prompts.h"

#include "tl-widgets.h"

AdwMessageDialog *tl_prompt_message(GtkWidget *widget, const char *heading, const char *body)
{
    AdwMessageDialog *dialog = tl_message_dialog_new(widget, heading, body);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
    return dialog;
}

void tl_prompt_toast(GtkWidget *widget, const char *text)
{
    GtkWidget *overlay = gtk_widget_get_ancestor(widget, ADW_TYPE_TOAST_OVERLAY);
    g_autofree char *markup = g_markup_escape_text(text, -1);
    if (overlay != NULL)
        adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), adw_toast_new(markup));
}

void tl_widget_set_class(void *widget, const char *css_class, bool present)
{
    if (present)
        gtk_widget_add_css_class(widget, css_class);
    else
        gtk_widget_remove_css_class(widget, css_class);
}

void tl_label_show_text(GtkLabel *label, const char *text)
{
    gtk_label_set_text(label, text != NULL ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(label), text != NULL && *text != '\0');
}

void tl_menu_add_plain(GMenu *menu, const char *label, const char *action, GVariant *target)
{
    g_autoptr(GString) escaped = g_string_new(label);
    g_string_replace(escaped, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(escaped->str, NULL);
    g_menu_item_set_action_and_target_value(item, action, target);
    g_menu_append_item(menu, item);
}

void tl_menu_add_choice(GMenu *menu, const char *label, const char *action, const char *target)
{
    tl_menu_add_plain(menu, label, action, g_variant_new_string(target));
}

/* A message dialog with one field, whose button waits for a time within the recording. */
#include "tl-time-prompt.h"

#include "tl-widgets.h"

#include <math.h>

#define DOCUMENT_KEY "tl-document"

/* NaN unless the field holds a time within the recording. */
static double typed_time_s(AdwMessageDialog *dialog)
{
    const TlScene scene =
        tl_document_get_scene(g_object_get_data(G_OBJECT(dialog), DOCUMENT_KEY), 0);
    return tl_scene_parse_time_s(
        &scene, gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog))));
}

static void review(AdwMessageDialog *dialog)
{
    const bool valid = !isnan(typed_time_s(dialog));
    adw_message_dialog_set_response_enabled(dialog, "go", valid);
    tl_widget_mark_wrong(adw_message_dialog_get_extra_child(dialog), !valid);
}

static void go(AdwMessageDialog *dialog)
{
    const TlHit hit = {typed_time_s(dialog), -1, -1, TL_BAND_NONE};
    if (!isnan(hit.time_s))
        tl_selection_pick(
            tl_document_get_selection(g_object_get_data(G_OBJECT(dialog), DOCUMENT_KEY)), &hit,
            true);
}

void tl_prompt_go_to_time(GtkWidget *widget, TlDocument *document)
{
    const TlScene scene = tl_document_get_scene(document, 0);
    g_autofree char *first = tl_scene_format_time(&scene, 0, 1);
    g_autofree char *last = tl_scene_format_time(&scene, floor(scene.recording->duration_s), 1);
    g_autofree char *now = tl_scene_format_time(&scene, floor(scene.focus.time_s), 1);
    g_autofree char *body = g_strdup_printf(isnan(tl_scene_clock_s(&scene))
                                                ? _("The time since the start, from %s to %s.")
                                                : _("The time of day, from %s to %s."),
                                            first, last);
    AdwMessageDialog *dialog = tl_message_dialog_new(widget, _("Go to Time"), body);
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", now, "activates-default", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Time"),
                                   -1);
    g_object_set_data_full(G_OBJECT(dialog), DOCUMENT_KEY, g_object_ref(document), g_object_unref);
    adw_message_dialog_set_extra_child(dialog, entry);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "go", _("_Go"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "go", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "go");
    g_signal_connect_object(entry, "changed", G_CALLBACK(review), dialog, G_CONNECT_SWAPPED);
    g_signal_connect(dialog, "response::go", G_CALLBACK(go), NULL);
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_widget_grab_focus(entry);
}

/* Small helpers over GTK. */
#include "tl-widgets.h"

#include "tl-contrast-style.h"
#include "tl-dialog-resources.h"

void tl_class_use_template(void *klass, const char *name)
{
    g_autofree char *path = g_strdup_printf("/app/tracelight/dialogs/%s.ui", name);
    g_autoptr(GBytes) bytes = g_resource_lookup_data(tl_dialog_get_resource(), path, 0, NULL);
    g_type_ensure(TL_TYPE_NOTICE);
    gtk_widget_class_set_template(klass, bytes);
    if (GTK_IS_WINDOW_CLASS(klass))
        gtk_widget_class_add_binding_action(klass, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void leave_parent(GtkWindow *dialog)
{
    gtk_window_set_transient_for(dialog, NULL);
    gtk_window_destroy(dialog);
}

void tl_dialog_attach(GtkWindow *dialog, GtkWindow *parent)
{
    g_object_set(dialog, "transient-for", parent, "modal", TRUE, NULL);
    /* With "destroy-with-parent", GTK 4.8 leaves a dialog that is still referenced, as it is while
     * one of its buttons is handled, pointing at the freed parent. */
    g_signal_connect_object(parent, "unrealize", G_CALLBACK(leave_parent), dialog,
                            G_CONNECT_SWAPPED);
}

void *tl_dialog_new(GType type, GtkWindow *parent)
{
    GtkWindow *dialog = g_object_new(type, NULL);
    tl_dialog_attach(dialog, parent);
    return dialog;
}

AdwMessageDialog *tl_message_dialog_new(void *widget, const char *heading, const char *body)
{
    AdwMessageDialog *dialog =
        tl_dialog_new(ADW_TYPE_MESSAGE_DIALOG, GTK_WINDOW(gtk_widget_get_root(widget)));
    adw_message_dialog_set_heading(dialog, heading);
    adw_message_dialog_set_body(dialog, body);
    return dialog;
}

guint tl_signal_new(void *klass, const char *name, GType first, GType second)
{
    return g_signal_new(name, G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                        G_TYPE_NONE, (first != G_TYPE_NONE) + (second != G_TYPE_NONE), first,
                        second);
}

void tl_label_set_plain(GtkLabel *label, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_label_set_text(label, valid);
}

GtkWidget *tl_paragraph_new(const char *text, const char *style)
{
    /* The narrow natural width keeps a long sentence from widening its window. */
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                     "yalign", 0.0, "max-width-chars", 24, "hexpand", TRUE, NULL);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    /* A hyphen put into a path or a hash would read as part of it. */
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    gtk_label_set_attributes(GTK_LABEL(label), attributes);
    tl_label_set_plain(GTK_LABEL(label), text);
    if (style != NULL)
        gtk_widget_add_css_class(label, style);
    return label;
}

void tl_box_empty(GtkBox *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box))) != NULL;)
        gtk_box_remove(box, child);
}

void tl_combo_row_append(AdwComboRow *row, const char *text)
{
    if (adw_combo_row_get_model(row) == NULL) {
        g_autoptr(GtkStringList) list = gtk_string_list_new(NULL);
        adw_combo_row_set_model(row, G_LIST_MODEL(list));
    }
    gtk_string_list_take(GTK_STRING_LIST(adw_combo_row_get_model(row)),
                         g_utf8_make_valid(text, -1));
}

void tl_widget_mark_wrong(void *widget, bool wrong)
{
    (wrong ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, "error");
    gtk_accessible_update_state(widget, GTK_ACCESSIBLE_STATE_INVALID,
                                wrong ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE,
                                -1);
}

void tl_widget_init_canvas(void *widget, cairo_t *cr, TlCanvas *canvas)
{
    const PangoFontDescription *font =
        pango_context_get_font_description(gtk_widget_get_pango_context(widget));
    AdwStyleManager *manager = adw_style_manager_get_default();
    const bool dark = adw_style_manager_get_dark(manager);
    const TlPlotStyle *style = adw_style_manager_get_high_contrast(manager)
                                   ? tl_contrast_style_get(dark)
                                   : tl_plot_style_get(dark);
    tl_canvas_init(canvas, cr, style, pango_font_description_get_family(font));
}

GdkTexture *tl_texture_new_taking(cairo_surface_t *surface)
{
    cairo_surface_flush(surface);
    const int height = cairo_image_surface_get_height(surface);
    const size_t stride = cairo_image_surface_get_stride(surface);
    g_autoptr(GBytes) bytes =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(surface), stride * height,
                                   (GDestroyNotify)cairo_surface_destroy, surface);
    return gdk_memory_texture_new(cairo_image_surface_get_width(surface), height,
                                  GDK_MEMORY_DEFAULT, bytes, stride);
}

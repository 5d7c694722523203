/* Shows the first warning, with the rest a click away. Once closed, only a new one brings it back.
 */
#include "tl-notice-bar.h"

#include "tl-resources.h"

struct _TlNoticeBar {
    GtkBox parent_instance;
    TlDocument *document; /* lives as long as the page */

    GtkLabel *first;
    GtkMenuButton *more_button;
    GtkLabel *all;
};

G_DEFINE_FINAL_TYPE(TlNoticeBar, tl_notice_bar, GTK_TYPE_BOX)

static void update(TlNoticeBar *self)
{
    g_auto(GStrv) warnings = tl_document_dup_warnings(self->document);
    g_autofree char *all = g_strjoinv("\n\n", warnings);
    if (g_str_equal(all, gtk_label_get_text(self->all)))
        return;
    const guint count = g_strv_length(warnings);
    g_autofree char *more = g_strdup_printf(_("All %u"), count);
    gtk_label_set_text(self->all, all);
    gtk_label_set_text(self->first, count > 0 ? warnings[0] : "");
    gtk_menu_button_set_label(self->more_button, more);
    gtk_widget_set_visible(GTK_WIDGET(self->more_button), count > 1);
    gtk_widget_set_visible(GTK_WIDGET(self), count > 0);
}

static void dismiss(TlNoticeBar *self)
{
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static void tl_notice_bar_class_init(TlNoticeBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("notice-bar"));
    gtk_widget_class_bind_template_child(widget_class, TlNoticeBar, first);
    gtk_widget_class_bind_template_child(widget_class, TlNoticeBar, more_button);
    gtk_widget_class_bind_template_child(widget_class, TlNoticeBar, all);
    gtk_widget_class_bind_template_callback(widget_class, dismiss);
}

static void tl_notice_bar_init(TlNoticeBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void tl_notice_bar_bind(TlNoticeBar *self, TlDocument *document)
{
    self->document = document;
    tl_document_watch(document, 0, self, G_CALLBACK(update));
}

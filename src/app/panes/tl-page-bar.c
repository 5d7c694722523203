/* Keeps the list of page lengths and the selection in step. The gain buttons are "go" actions. */
#include "tl-page-bar.h"

#include "tl-resources.h"

struct _TlPageBar {
    GtkBox parent_instance;
    TlSelection *selection; /* lives as long as the page */
    GtkDropDown *length;
};

G_DEFINE_FINAL_TYPE(TlPageBar, tl_page_bar, GTK_TYPE_BOX)

static void update(TlPageBar *self)
{
    gtk_drop_down_set_selected(self->length, (guint)tl_selection_get_zoom(self->selection));
}

static void length_chosen(TlPageBar *self)
{
    const guint zoom = gtk_drop_down_get_selected(self->length);
    if (zoom < TL_N_PAGE_LENGTHS && zoom != tl_selection_get_zoom(self->selection))
        tl_selection_set_zoom(self->selection, zoom,
                              tl_selection_get_focus(self->selection)->time_s);
}

static void tl_page_bar_class_init(TlPageBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("page-bar"));
    gtk_widget_class_bind_template_child(widget_class, TlPageBar, length);
}

static void tl_page_bar_init(TlPageBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkStringList) lengths = gtk_string_list_new(NULL);
    for (size_t i = 0; i < TL_N_PAGE_LENGTHS; i++) {
        const double length_s = tl_page_lengths_s[i];
        gtk_string_list_take(lengths, length_s < 60 ? g_strdup_printf(_("%g s"), length_s)
                                                    : g_strdup_printf(_("%g min"), length_s / 60));
    }
    gtk_drop_down_set_model(self->length, G_LIST_MODEL(lengths));
}

void tl_page_bar_bind(TlPageBar *self, TlDocument *document)
{
    self->selection = tl_document_get_selection(document);
    tl_document_watch(document, TL_CHANGE_PAGE, self, G_CALLBACK(update));
    g_signal_connect_object(self->length, "notify::selected", G_CALLBACK(length_chosen), self,
                            G_CONNECT_SWAPPED);
}

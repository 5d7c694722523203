/* Shows a TlSessionText. A result always stands with its model, whose evidence is the tooltip. */
#include "tl-session-row.h"

#include "tl-card.h"
#include "tl-session-text.h"
#include "tl-widgets.h"

G_DECLARE_FINAL_TYPE(TlSessionRow, tl_session_row, TL, SESSION_ROW, AdwBin)

struct _TlSessionRow {
    AdwBin parent_instance;
    GtkLabel *heading;
    GtkLabel *name;
    GtkLabel *patient;
    GtkWidget *current;
    GtkLabel *date;
    GtkLabel *facts;
    GtkLabel *result;
    GtkLabel *model;
    TlNotice *caveats;
    GtkMenuButton *menu_button;
    int64_t session_id;
};

G_DEFINE_FINAL_TYPE(TlSessionRow, tl_session_row, ADW_TYPE_BIN)

static void add_menu_item(GMenu *menu, const char *label, const char *action, int64_t session_id)
{
    g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
    g_menu_item_set_action_and_target(item, action, "x", (gint64)session_id);
    g_menu_append_item(menu, item);
}

/* Built when it is asked for: a popover for every row would slow scrolling. */
static void create_menu(GtkMenuButton *button, void *user_data)
{
    const TlSessionRow *self = user_data;
    g_autoptr(GMenu) menu = g_menu_new();
    add_menu_item(menu, _("Open in New _Window"), "library.open-apart", self->session_id);
    add_menu_item(menu, _("_Rename…"), "library.rename", self->session_id);
    add_menu_item(menu, _("Set _Patient…"), "library.patient", self->session_id);
    add_menu_item(menu, _("_Export…"), "library.export", self->session_id);
    add_menu_item(menu, _("_Delete…"), "library.delete", self->session_id);
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static char *join_evidence(const TlModelInfo *model)
{
    g_auto(GStrv) sentences = tl_card_evidence(model);
    return g_strjoinv(" ", sentences);
}

static void set_up(GtkSignalListItemFactory *factory, GtkListItem *item)
{
    gtk_list_item_set_child(item, g_object_new(tl_session_row_get_type(), NULL));
}

static void bind_row(GtkSignalListItemFactory *factory, GtkListItem *item)
{
    TlSessionRow *self = TL_SESSION_ROW(gtk_list_item_get_child(item));
    const TlSessionText *text = gtk_list_item_get_item(item);
    const TlModelInfo *model = text->session->model;
    g_autofree char *path = g_filename_display_name(text->session->path);
    g_autofree char *evidence = model != NULL ? join_evidence(model) : NULL;
    self->session_id = text->session->id;
    gtk_label_set_text(self->name, text->session->name);
    gtk_label_set_text(self->heading, text->heading != NULL ? text->heading : "");
    gtk_widget_set_visible(GTK_WIDGET(self->heading), text->heading != NULL);
    gtk_label_set_text(self->patient, text->session->patient != NULL ? text->session->patient : "");
    gtk_widget_set_visible(GTK_WIDGET(self->patient),
                           text->session->patient != NULL && !text->grouped);
    gtk_widget_set_visible(self->current, text->current);
    gtk_label_set_text(self->date, text->date);
    gtk_label_set_text(self->facts, text->facts);
    gtk_label_set_text(self->result, text->result);
    gtk_label_set_text(self->model, text->model);
    gtk_widget_set_visible(GTK_WIDGET(self->model), model != NULL);
    tl_notice_show(self->caveats, TL_NOTICE_WARNING, *text->caveats != '\0' ? text->caveats : NULL);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->name), path);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->result), evidence);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->model), evidence);
}

static void tl_session_row_class_init(TlSessionRowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    tl_class_use_template(klass, "session-row");
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, heading);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, patient);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, name);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, current);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, date);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, facts);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, result);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, model);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, caveats);
    gtk_widget_class_bind_template_child(widget_class, TlSessionRow, menu_button);
}

static void tl_session_row_init(TlSessionRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_menu_button_set_create_popup_func(self->menu_button, create_menu, self, NULL);
}

GtkListItemFactory *tl_session_row_factory_new(void)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(bind_row), NULL);
    return factory;
}

/* The card's evidence first, then its rows, a list for each section. */
#include "tl-card-dialog.h"

#include "tl-card.h"
#include "tl-chart-view.h"
#include "tl-selection-chart.h"
#include "tl-widgets.h"
#include "tl-wording.h"

#define NAME_WIDTH_PX 170

G_DECLARE_FINAL_TYPE(TlCardDialog, tl_card_dialog, TL, CARD_DIALOG, AdwWindow)

struct _TlCardDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkBox *evidence;
    GtkBox *sections;
};

G_DEFINE_FINAL_TYPE(TlCardDialog, tl_card_dialog, ADW_TYPE_WINDOW)

static GtkListBox *add_section(TlCardDialog *self, const char *title)
{
    GtkWidget *heading = tl_paragraph_new(title, "heading");
    GtkWidget *list = gtk_list_box_new();
    gtk_widget_set_margin_top(heading, 14);
    gtk_widget_add_css_class(list, "boxed-list");
    gtk_list_box_set_selection_mode(GTK_LIST_BOX(list), GTK_SELECTION_NONE);
    gtk_box_append(self->sections, heading);
    gtk_box_append(self->sections, list);
    return GTK_LIST_BOX(list);
}

static GtkWidget *new_row(const TlCardRow *row)
{
    GtkWidget *name = tl_paragraph_new(row->name, "dim-label");
    GtkWidget *value = tl_paragraph_new(row->value, NULL);
    g_object_set(name, "hexpand", FALSE, "width-request", NAME_WIDTH_PX, "max-width-chars", 1,
                 NULL);
    g_object_set(value, "selectable", TRUE, "focusable", FALSE, NULL);
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 12, "margin-start", 12, "margin-end", 12,
                               "margin-top", 8, "margin-bottom", 8, NULL);
    gtk_box_append(box, name);
    gtk_box_append(box, value);
    return g_object_new(GTK_TYPE_LIST_BOX_ROW, "activatable", FALSE, "focusable", FALSE, "child",
                        box, NULL);
}

static void add_selection(TlCardDialog *self, const TlModelInfo *info)
{
    TlChart *map = tl_selection_chart_new(info);
    if (map == NULL)
        return;
    GtkWidget *view = tl_chart_view_new(_("Channel selection"), map);
    g_object_set(view, "margin-start", 12, "margin-end", 12, "margin-top", 8, "margin-bottom", 8,
                 NULL);
    gtk_list_box_append(add_section(self, _("Channel selection")),
                        g_object_new(GTK_TYPE_LIST_BOX_ROW, "activatable", FALSE, "focusable",
                                     FALSE, "child", view, NULL));
}

static void tl_card_dialog_class_init(TlCardDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    tl_class_use_template(klass, "card-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlCardDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, TlCardDialog, evidence);
    gtk_widget_class_bind_template_child(widget_class, TlCardDialog, sections);
}

static void tl_card_dialog_init(TlCardDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWindow *tl_card_dialog_new(GtkWindow *parent, const TlModelInfo *info)
{
    TlCardDialog *self = tl_dialog_new(tl_card_dialog_get_type(), parent);
    adw_window_title_set_subtitle(self->heading, info->title);
    g_auto(GStrv) sentences = tl_card_evidence(info);
    for (size_t i = 0; sentences[i] != NULL; i++)
        gtk_box_append(self->evidence, tl_paragraph_new(sentences[i], NULL));
    gtk_box_append(self->evidence, tl_paragraph_new(tl_wording_disclaimer(), "dim-label"));

    g_autoptr(GPtrArray) rows = tl_card_rows(info);
    GtkListBox *list = NULL;
    const char *section = NULL;
    for (guint i = 0; i < rows->len; i++) {
        const TlCardRow *row = rows->pdata[i];
        if (g_strcmp0(row->section, section) != 0)
            list = add_section(self, row->section);
        section = row->section;
        gtk_list_box_append(list, new_row(row));
    }
    add_selection(self, info);
    return GTK_WINDOW(self);
}

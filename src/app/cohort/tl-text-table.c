/* A column view over rows of texts. */
#include "tl-text-table.h"

#include "tl-panels.h"

#define LEAST_CHARS 10
#define LEAST_HEIGHT_PX 190

G_DECLARE_FINAL_TYPE(TlTextRow, tl_text_row, TL, TEXT_ROW, GObject)

struct _TlTextRow {
    GObject parent_instance;
    GStrv cells;
    bool flagged;
    char *path;
};

G_DEFINE_FINAL_TYPE(TlTextRow, tl_text_row, G_TYPE_OBJECT)

typedef struct {
    size_t index;
    bool numeric;
    bool keep_end;
} Place;

static void tl_text_row_finalize(GObject *object)
{
    g_strfreev(TL_TEXT_ROW(object)->cells);
    g_free(TL_TEXT_ROW(object)->path);
    G_OBJECT_CLASS(tl_text_row_parent_class)->finalize(object);
}

static void tl_text_row_class_init(TlTextRowClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_text_row_finalize;
}

static void tl_text_row_init(TlTextRow *self)
{
}

GListStore *tl_text_rows_new(void)
{
    return g_list_store_new(tl_text_row_get_type());
}

void tl_text_rows_add(GListStore *rows, const char *const *cells, bool flagged, const char *path)
{
    g_autoptr(TlTextRow) row = g_object_new(tl_text_row_get_type(), NULL);
    row->cells = g_strdupv((char **)cells);
    row->flagged = flagged;
    row->path = g_strdup(path);
    g_list_store_append(rows, row);
}

static void set_up_cell(GtkListItemFactory *factory, GtkListItem *item, const Place *place)
{
    GtkWidget *label = tl_line_new("", "numeric", 0);
    if (place->numeric)
        gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_NONE);
    else
        gtk_label_set_max_width_chars(GTK_LABEL(label), 28);
    if (place->keep_end)
        gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_START);
    gtk_list_item_set_child(item, label);
}

static void bind_cell(GtkListItemFactory *factory, GtkListItem *item, const Place *place)
{
    const TlTextRow *row = gtk_list_item_get_item(item);
    GtkWidget *label = gtk_list_item_get_child(item);
    tl_label_set_plain(GTK_LABEL(label), row->cells[place->index]);
    /* A narrow table scrolls sideways sooner than cut every word to a letter. */
    const long length = g_utf8_strlen(gtk_label_get_text(GTK_LABEL(label)), -1);
    gtk_label_set_width_chars(GTK_LABEL(label),
                              place->numeric ? -1 : (int)MIN(length, LEAST_CHARS));
    tl_widget_mark_wrong(label, row->flagged && place->index == 0);
}

static void open_row(GtkColumnView *view, guint position)
{
    g_autoptr(TlTextRow) row =
        g_list_model_get_item(G_LIST_MODEL(gtk_column_view_get_model(view)), position);
    if (row != NULL && row->path != NULL)
        gtk_widget_activate_action(GTK_WIDGET(view), TL_ACTION_OPEN_RECORDING, "^ay", row->path);
}

static void add_column(GtkColumnView *view, const TlColumn *column, size_t index)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    Place *place = g_memdup2(&(Place){index, column->numeric, column->keep_end}, sizeof(Place));
    g_object_set_data_full(G_OBJECT(factory), "place", place, g_free);
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_cell), place);
    g_signal_connect(factory, "bind", G_CALLBACK(bind_cell), place);
    g_autoptr(GtkColumnViewColumn) added = gtk_column_view_column_new(column->title, factory);
    gtk_column_view_column_set_expand(added, TRUE);
    gtk_column_view_append_column(view, added);
}

GtkWidget *tl_text_table_new(const char *title, const TlColumn *columns, size_t n_columns,
                             GListStore *rows)
{
    GtkColumnView *view =
        g_object_new(GTK_TYPE_COLUMN_VIEW, "reorderable", FALSE, "single-click-activate", TRUE,
                     "show-row-separators", TRUE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(view), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
    for (size_t i = 0; i < n_columns; i++)
        if (columns[i].title != NULL)
            add_column(view, &columns[i], i);
    g_autoptr(GtkNoSelection) model = gtk_no_selection_new(G_LIST_MODEL(rows));
    gtk_column_view_set_model(view, GTK_SELECTION_MODEL(model));
    g_signal_connect(view, "activate", G_CALLBACK(open_row), NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", view, "vexpand", TRUE, "height-request",
                        LEAST_HEIGHT_PX, NULL);
}

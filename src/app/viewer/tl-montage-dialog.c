/* A row for each trace, with a list of channels and a list of references. */
#include "tl-montage-dialog.h"

#include "tl-text.h"
#include "tl-widgets.h"

#define CHANNEL_KEY "tl-channel"
#define REFERENCE_KEY "tl-reference"

/* The references that come before the channels. */
static const struct {
    const char *stored;
    const char *title;
} pools[] = {
    {"", N_("As recorded")}, {TL_SAVED_AVERAGE, N_("Average")}, {TL_SAVED_EARS, N_("Linked ears")}};

struct _TlMontageDialog {
    AdwWindow parent_instance;
    TlDocument *document;
    TlPreferences *preferences;
    char *old_name; /* NULL for a new one */
    GtkStringList *channels;
    GtkStringList *references;

    GtkEditable *name_row;
    GtkListBox *rows;
    GtkWidget *delete_button;
    TlNotice *notice;
};

G_DEFINE_FINAL_TYPE(TlMontageDialog, tl_montage_dialog, ADW_TYPE_WINDOW)

/* A label that this recording lacks is added, so that editing a montage never loses a trace. */
static guint find_label(TlMontageDialog *self, const char *label)
{
    guint place = 0;
    for (const char *text; (text = gtk_string_list_get_string(self->channels, place)) != NULL;
         place++)
        if (g_str_equal(text, label))
            return place;
    gtk_string_list_append(self->channels, label);
    gtk_string_list_append(self->references, label);
    return place;
}

static guint find_reference(TlMontageDialog *self, const char *label)
{
    for (guint i = 0; i < G_N_ELEMENTS(pools); i++)
        if (g_str_equal(pools[i].stored, label))
            return i;
    return (guint)G_N_ELEMENTS(pools) + find_label(self, label);
}

static guint chosen(GtkListBoxRow *row, const char *key)
{
    return gtk_drop_down_get_selected(g_object_get_data(G_OBJECT(row), key));
}

static void move_row(GtkListBoxRow *row, int step)
{
    g_autoptr(GtkWidget) held = g_object_ref(GTK_WIDGET(row));
    GtkListBox *rows = GTK_LIST_BOX(gtk_widget_get_parent(held));
    const int place = gtk_list_box_row_get_index(row) + step;
    /* Moving the neighbour leaves the focus on the button that was pressed. */
    GtkListBoxRow *other = step != 0 ? gtk_list_box_get_row_at_index(rows, place) : row;
    if (other == NULL)
        return;
    g_autoptr(GtkWidget) moved = g_object_ref(GTK_WIDGET(other));
    gtk_list_box_remove(rows, moved);
    if (step != 0)
        gtk_list_box_insert(rows, moved, place - step);
}

static void move_up(GtkListBoxRow *row)
{
    move_row(row, -1);
}

static void move_down(GtkListBoxRow *row)
{
    move_row(row, 1);
}

static void remove_row(GtkListBoxRow *row)
{
    move_row(row, 0);
}

static void remove_all(TlMontageDialog *self)
{
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->rows, 0)) != NULL;)
        remove_row(row);
}

static void add_choice(GtkBox *box, GtkWidget *row, const char *key, const char *title,
                       GtkStringList *list, guint place)
{
    GtkWidget *choice =
        gtk_drop_down_new(G_LIST_MODEL(g_object_ref(list)),
                          gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string"));
    g_object_set(choice, "selected", place, "enable-search", TRUE, "hexpand", TRUE, "width-request",
                 150, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(choice), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                   -1);
    g_object_set_data(G_OBJECT(row), key, choice);
    gtk_box_append(box, choice);
}

static GtkWidget *append_row(TlMontageDialog *self, guint channel, guint reference)
{
    const struct {
        const char *icon;
        const char *title;
        GCallback handler;
    } buttons[] = {{"go-up-symbolic", _("Move Up"), G_CALLBACK(move_up)},
                   {"go-down-symbolic", _("Move Down"), G_CALLBACK(move_down)},
                   {"list-remove-symbolic", _("Remove"), G_CALLBACK(remove_row)}};
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", FALSE, NULL);
    add_choice(box, row, CHANNEL_KEY, _("Channel"), self->channels, channel);
    gtk_box_append(box, gtk_label_new("−"));
    add_choice(box, row, REFERENCE_KEY, _("Reference"), self->references, reference);
    for (size_t i = 0; i < G_N_ELEMENTS(buttons); i++) {
        GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", buttons[i].icon, "has-frame",
                                         FALSE, "tooltip-text", buttons[i].title, NULL);
        gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                       buttons[i].title, -1);
        g_signal_connect_swapped(button, "clicked", buttons[i].handler, row);
        gtk_box_append(box, button);
    }
    gtk_list_box_append(self->rows, row);
    return row;
}

/* The new trace goes on from where the last one ends, as in a chain. */
static void add_trace(TlMontageDialog *self)
{
    GtkListBoxRow *last = NULL;
    for (int i = 0; gtk_list_box_get_row_at_index(self->rows, i) != NULL; i++)
        last = gtk_list_box_get_row_at_index(self->rows, i);
    const guint n_pools = G_N_ELEMENTS(pools);
    const guint n_channels = g_list_model_get_n_items(G_LIST_MODEL(self->channels));
    const guint reference = last != NULL ? chosen(last, REFERENCE_KEY) : 0;
    const guint next = last != NULL ? (chosen(last, CHANNEL_KEY) + 1) % n_channels : 0;
    GtkWidget *row = reference < n_pools
                         ? append_row(self, next, reference)
                         : append_row(self, reference - n_pools,
                                      n_pools + (reference - n_pools + 1) % n_channels);
    gtk_widget_grab_focus(g_object_get_data(G_OBJECT(row), CHANNEL_KEY));
}

static TlSavedMontage *read_montage(TlMontageDialog *self, GError **error)
{
    g_autofree char *name = tl_text_trim(g_strdup(gtk_editable_get_text(self->name_row)));
    g_autoptr(TlSavedMontage) saved = tl_saved_montage_new(name);
    if (*name == '\0')
        return tl_fail_null(error, TL_ERROR_USAGE, _("Give the montage a name."));
    GtkListBoxRow *row;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(self->rows, i)) != NULL; i++) {
        const guint channel = chosen(row, CHANNEL_KEY);
        const guint reference = chosen(row, REFERENCE_KEY);
        const char *label = gtk_string_list_get_string(self->channels, channel);
        if (reference == channel + G_N_ELEMENTS(pools))
            return tl_fail_null(error, TL_ERROR_USAGE, _("Trace %d takes %s from itself."), i + 1,
                                label);
        tl_saved_montage_add(saved, label,
                             reference < G_N_ELEMENTS(pools)
                                 ? pools[reference].stored
                                 : gtk_string_list_get_string(self->references, reference));
    }
    if (saved->channels->len == 0 || saved->channels->len > TL_MAX_SAVED_TRACES)
        return tl_fail_null(error, TL_ERROR_USAGE, _("A montage has from 1 to %d traces."),
                            TL_MAX_SAVED_TRACES);
    if (!tl_montage_fits(tl_document_get_recording(self->document),
                         tl_selection_get_setup(tl_document_get_selection(self->document)),
                         TL_MONTAGE_SAVED, saved))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("None of these traces can be made of this recording. A channel and "
                              "its reference need the same rate and the same kind of unit."));
    return g_steal_pointer(&saved);
}

/* NULL deletes it. */
static bool store(TlMontageDialog *self, const TlSavedMontage *saved, GError **error)
{
    TlSelection *selection = tl_document_get_selection(self->document);
    if (!tl_preferences_replace_montage(self->preferences, self->old_name, saved, error))
        return false;
    if (saved != NULL)
        tl_montage_setup_use(tl_selection_get_setup(selection), saved);
    else
        tl_selection_get_setup(selection)->kind = TL_MONTAGE_RECORDED;
    tl_selection_apply_setup(selection);
    gtk_window_destroy(GTK_WINDOW(self));
    return true;
}

static void save(TlMontageDialog *self)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlSavedMontage) saved = read_montage(self, &error);
    if (saved == NULL || !store(self, saved, &error))
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
}

static void delete_confirmed(TlMontageDialog *self)
{
    g_autoptr(GError) error = NULL;
    if (!store(self, NULL, &error))
        tl_notice_show(self->notice, TL_NOTICE_ERROR, error->message);
}

static void ask_to_delete(TlMontageDialog *self)
{
    g_autofree char *body =
        g_strdup_printf(_("“%s” will no longer be offered for any recording."), self->old_name);
    AdwMessageDialog *dialog = tl_message_dialog_new(self, _("Delete the Montage?"), body);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "delete", _("_Delete"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "delete", ADW_RESPONSE_DESTRUCTIVE);
    g_signal_connect_object(dialog, "response::delete", G_CALLBACK(delete_confirmed), self,
                            G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void tl_montage_dialog_finalize(GObject *object)
{
    TlMontageDialog *self = TL_MONTAGE_DIALOG(object);
    g_object_unref(self->document);
    g_object_unref(self->preferences);
    g_free(self->old_name);
    g_object_unref(self->channels);
    g_object_unref(self->references);
    G_OBJECT_CLASS(tl_montage_dialog_parent_class)->finalize(object);
}

static void tl_montage_dialog_class_init(TlMontageDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_montage_dialog_finalize;
    tl_class_use_template(klass, "montage-dialog");
    gtk_widget_class_bind_template_child(widget_class, TlMontageDialog, name_row);
    gtk_widget_class_bind_template_child(widget_class, TlMontageDialog, rows);
    gtk_widget_class_bind_template_child(widget_class, TlMontageDialog, delete_button);
    gtk_widget_class_bind_template_child(widget_class, TlMontageDialog, notice);
    gtk_widget_class_bind_template_callback(widget_class, add_trace);
    gtk_widget_class_bind_template_callback(widget_class, remove_all);
    gtk_widget_class_bind_template_callback(widget_class, save);
    gtk_widget_class_bind_template_callback(widget_class, ask_to_delete);
}

static void tl_montage_dialog_init(TlMontageDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->channels = gtk_string_list_new(NULL);
    self->references = gtk_string_list_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(pools); i++)
        gtk_string_list_append(self->references, _(pools[i].title));
}

GtkWindow *tl_montage_dialog_new(GtkWindow *parent, TlDocument *document,
                                 TlPreferences *preferences, const TlSavedMontage *start)
{
    TlMontageDialog *self = tl_dialog_new(TL_TYPE_MONTAGE_DIALOG, parent);
    const TlRecording *recording = tl_document_get_recording(document);
    self->document = g_object_ref(document);
    self->preferences = g_object_ref(preferences);
    self->old_name = *start->name != '\0' ? g_strdup(start->name) : NULL;
    for (size_t i = 0; i < recording->n_channels; i++)
        find_label(self, recording->channels[i].label);
    for (guint i = 0; i < start->channels->len; i++)
        append_row(self, find_label(self, start->channels->pdata[i]),
                   find_reference(self, start->references->pdata[i]));
    gtk_editable_set_text(self->name_row, start->name);
    gtk_widget_set_visible(self->delete_button, self->old_name != NULL);
    gtk_window_set_title(GTK_WINDOW(self),
                         self->old_name != NULL ? _("Edit Montage") : _("New Montage"));
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->name_row));
    return GTK_WINDOW(self);
}

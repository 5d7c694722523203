/* Offers the bundled recipes and any that are opened. */
#include "tl-recipe-picker.h"

#include "tl-errand.h"
#include "tl-panels.h"

#define FIRST_RECIPE "band-net"

struct _TlRecipePicker {
    AdwBin parent_instance;
    GPtrArray *recipes;
    GPtrArray *ticks; /* a check button for each */
    TlRecipe *recipe; /* the chosen one, after `change` */
    char *change;
    char *entered; /* the text of the events that it has */
    TlErrand *errand;
    AdwComboRow *recipe_row;
    GtkEditable *events_row;
    AdwExpanderRow *rivals_row;
    GtkLabel *recipe_title;
    GtkWidget *events_note;
    TlNotice *recipe_notice;
};

G_DEFINE_FINAL_TYPE(TlRecipePicker, tl_recipe_picker, ADW_TYPE_BIN)

static guint recipe_changed_signal;
static guint rivals_changed_signal;

TlRecipe *tl_recipe_picker_get_recipe(TlRecipePicker *self)
{
    return self->recipe;
}

const char *tl_recipe_picker_get_change(TlRecipePicker *self)
{
    return self->change;
}

static bool takes_events(const TlRecipe *recipe)
{
    return tl_json_get_array(tl_json_get_object(recipe->json, "segments", NULL), "events", NULL) !=
           NULL;
}

static bool is_rival(TlRecipePicker *self, size_t index)
{
    return index != adw_combo_row_get_selected(self->recipe_row) &&
           gtk_check_button_get_active(self->ticks->pdata[index]);
}

/* A list of texts is sound in any recipe that takes events. */
static TlRecipe *with_events(TlRecipePicker *self, TlRecipe *recipe)
{
    TlRecipe *changed =
        self->change != NULL && takes_events(recipe)
            ? tl_recipe_change(recipe, (const char *const[]){self->change, NULL}, NULL)
            : NULL;
    return changed != NULL ? changed : tl_recipe_ref(recipe);
}

GPtrArray *tl_recipe_picker_dup_rivals(TlRecipePicker *self)
{
    GPtrArray *rivals = g_ptr_array_new_with_free_func((GDestroyNotify)tl_recipe_unref);
    for (size_t i = 0; i < self->recipes->len; i++)
        if (is_rival(self, i))
            g_ptr_array_add(rivals, with_events(self, self->recipes->pdata[i]));
    return rivals;
}

static void show_rivals(TlRecipePicker *self)
{
    size_t count = 0;
    for (size_t i = 0; i < self->ticks->len; i++) {
        gtk_widget_set_visible(gtk_widget_get_ancestor(self->ticks->pdata[i], ADW_TYPE_ACTION_ROW),
                               i != adw_combo_row_get_selected(self->recipe_row));
        count += is_rival(self, i);
    }
    g_autofree char *text = g_strdup_printf(ngettext("%zu other recipe, on the same folds",
                                                     "%zu other recipes, on the same folds", count),
                                            count);
    adw_expander_row_set_subtitle(self->rivals_row, count > 0 ? text : "");
    g_signal_emit(self, rivals_changed_signal, 0);
}

/* Takes over both texts; `change` may be NULL. */
static void set_events(TlRecipePicker *self, char *entered, char *change)
{
    g_free(self->entered);
    g_free(self->change);
    g_clear_pointer(&self->recipe, tl_recipe_unref);
    self->entered = entered;
    self->change = change;
    self->recipe =
        with_events(self, self->recipes->pdata[adw_combo_row_get_selected(self->recipe_row)]);
    g_signal_emit(self, recipe_changed_signal, 0);
}

static char *events_change(const char *typed)
{
    g_auto(GStrv) names = g_strsplit(typed, ",", -1);
    g_autoptr(JsonArray) list = json_array_new();
    for (size_t i = 0; names[i] != NULL; i++)
        if (*g_strstrip(names[i]) != '\0')
            json_array_add_string_element(list, names[i]);
    g_autoptr(JsonNode) node = json_node_init_array(json_node_alloc(), list);
    g_autofree char *text = tl_json_node_to_string(node, false);
    return g_strconcat("segments.events=", g_strstrip(text), NULL);
}

bool tl_recipe_picker_commit(TlRecipePicker *self)
{
    const char *typed = gtk_editable_get_text(self->events_row);
    if (g_str_equal(typed, self->entered))
        return false;
    set_events(self, g_strdup(typed), events_change(typed));
    return true;
}

static void take_recipe(TlRecipePicker *self)
{
    const TlRecipe *recipe = self->recipes->pdata[adw_combo_row_get_selected(self->recipe_row)];
    const bool open = takes_events(recipe);
    /* Events belong to the cohort, so those entered carry over to a recipe that names none. */
    const bool carried = open && recipe->events == NULL && self->change != NULL;
    char *text = carried                  ? g_strdup(self->entered)
                 : recipe->events != NULL ? g_strjoinv(", ", recipe->events)
                                          : g_strdup("");
    gtk_editable_set_text(self->events_row, text);
    gtk_widget_set_visible(GTK_WIDGET(self->events_row), open);
    gtk_widget_set_visible(self->events_note, open);
    tl_label_set_plain(self->recipe_title, recipe->title);
    tl_notice_show(self->recipe_notice, TL_NOTICE_HINT, NULL);
    set_events(self, text, carried ? g_strdup(self->change) : NULL);
    show_rivals(self);
}

void tl_recipe_picker_choose(TlRecipePicker *self, const char *name)
{
    for (guint i = 0; i < self->recipes->len; i++)
        if (g_strcmp0(((const TlRecipe *)self->recipes->pdata[i])->name, name) == 0) {
            adw_combo_row_set_selected(self->recipe_row, i);
            return;
        }
}

/* Takes over `recipe`. */
static void offer_recipe(TlRecipePicker *self, TlRecipe *recipe, const char *name)
{
    GtkWidget *tick =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "can-focus", FALSE, NULL);
    AdwActionRow *row =
        g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1, NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), name);
    adw_action_row_add_prefix(row, tick);
    adw_action_row_set_activatable_widget(row, tick);
    adw_expander_row_add_row(self->rivals_row, GTK_WIDGET(row));
    g_signal_connect_object(tick, "toggled", G_CALLBACK(show_rivals), self, G_CONNECT_SWAPPED);
    g_ptr_array_add(self->ticks, tick);
    g_ptr_array_add(self->recipes, recipe);
    tl_combo_row_append(self->recipe_row, name);
}

typedef struct {
    char *path;
    TlRecipe *recipe;
} RecipeFile;

static bool read_recipe(void *data, const TlProgress *progress, GError **error)
{
    RecipeFile *file = data;
    file->recipe = tl_recipe_open(file->path, error);
    return file->recipe != NULL;
}

static void on_recipe_read(void *owner, void *data, const GError *error)
{
    TlRecipePicker *self = owner;
    RecipeFile *file = data;
    if (error != NULL) {
        tl_notice_show(self->recipe_notice, TL_NOTICE_ERROR, error->message);
        return;
    }
    g_autofree char *name = g_filename_display_basename(file->path);
    offer_recipe(self, g_steal_pointer(&file->recipe), name);
    adw_combo_row_set_selected(self->recipe_row, self->recipes->len - 1);
}

static void free_recipe_file(void *data)
{
    g_autofree RecipeFile *file = data;
    g_free(file->path);
    g_clear_pointer(&file->recipe, tl_recipe_unref);
}

static void open_recipe(void *owner, const char *path)
{
    static const TlErrandKind kind = {read_recipe, on_recipe_read, free_recipe_file};
    const RecipeFile file = {g_strdup(path)};
    tl_errand_start(&TL_RECIPE_PICKER(owner)->errand, &kind, owner, g_memdup2(&file, sizeof file),
                    NULL);
}

static void choose_recipe(TlRecipePicker *self)
{
    tl_choose_file(self, _("Open a Recipe"), NULL, open_recipe);
}

static void tl_recipe_picker_dispose(GObject *object)
{
    TlRecipePicker *self = TL_RECIPE_PICKER(object);
    tl_errand_abandon(&self->errand);
    if (self->recipes != NULL)
        g_signal_handlers_disconnect_by_data(self->recipe_row, self);
    g_clear_pointer(&self->recipes, g_ptr_array_unref);
    g_clear_pointer(&self->ticks, g_ptr_array_unref);
    g_clear_pointer(&self->recipe, tl_recipe_unref);
    g_clear_pointer(&self->change, g_free);
    g_clear_pointer(&self->entered, g_free);
    G_OBJECT_CLASS(tl_recipe_picker_parent_class)->dispose(object);
}

static void tl_recipe_picker_class_init(TlRecipePickerClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_recipe_picker_dispose;
    recipe_changed_signal = tl_signal_new(klass, "recipe-changed", G_TYPE_NONE, G_TYPE_NONE);
    rivals_changed_signal = tl_signal_new(klass, "rivals-changed", G_TYPE_NONE, G_TYPE_NONE);
    tl_class_use_cohort_template(klass, "recipe-picker");
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, recipe_row);
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, events_row);
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, rivals_row);
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, recipe_title);
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, events_note);
    gtk_widget_class_bind_template_child(widget_class, TlRecipePicker, recipe_notice);
    gtk_widget_class_bind_template_callback(widget_class, choose_recipe);
    gtk_widget_class_bind_template_callback(widget_class, tl_recipe_picker_commit);
}

static void tl_recipe_picker_init(TlRecipePicker *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->recipes = g_ptr_array_new_with_free_func((GDestroyNotify)tl_recipe_unref);
    self->ticks = g_ptr_array_new();
    g_auto(GStrv) names = tl_recipe_list_bundled();
    for (size_t i = 0; names[i] != NULL; i++)
        offer_recipe(self, tl_recipe_open(names[i], NULL), names[i]);
    tl_recipe_picker_choose(self, FIRST_RECIPE);
    g_signal_connect_swapped(self->recipe_row, "notify::selected", G_CALLBACK(take_recipe), self);
    take_recipe(self);
}

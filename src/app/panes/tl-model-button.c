/* Lists the catalogue's models, and installs one from a file. */
#include "tl-model-button.h"

#include "tl-attach-dialog.h"
#include "tl-cohort-window.h"
#include "tl-errand.h"
#include "tl-plates-dialog.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-widgets.h"

struct _TlModelButton {
    AdwBin parent_instance;
    TlAnalyzer *analyzer; /* lives as long as the page */
    GSimpleActionGroup *actions;
    TlErrand *errand;

    GtkLabel *label;
    GMenu *fitting;
    GMenu *others;
    GMenu *untrained;
};

G_DEFINE_FINAL_TYPE(TlModelButton, tl_model_button, ADW_TYPE_BIN)

static TlRecording *recording_of(TlModelButton *self)
{
    return tl_document_get_recording(tl_analyzer_get_document(self->analyzer));
}

static void update(TlModelButton *self)
{
    const TlModelEntry *entry = tl_analyzer_get_entry(self->analyzer);
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(self->actions), "choose");
    gtk_label_set_text(self->label, entry != NULL ? entry->info->title : _("Model"));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self), entry != NULL ? entry->info->title : NULL);
    g_simple_action_set_state(G_SIMPLE_ACTION(action),
                              g_variant_new_string(entry != NULL ? entry->info->hash : ""));
    gtk_widget_set_sensitive(GTK_WIDGET(self),
                             tl_document_is_restored(tl_analyzer_get_document(self->analyzer)));
}

static void list_models(TlModelButton *self)
{
    const GPtrArray *entries =
        tl_model_catalog_get_entries(tl_analyzer_get_catalog(self->analyzer));
    g_menu_remove_all(self->fitting);
    g_menu_remove_all(self->others);
    for (guint i = 0; entries != NULL && i < entries->len; i++) {
        const TlModelEntry *entry = entries->pdata[i];
        const bool fits = tl_model_applies(entry->info, recording_of(self), NULL);
        tl_menu_add_choice(fits ? self->fitting : self->others, entry->info->title, "model.choose",
                           entry->info->hash);
    }
}

static void choose(GSimpleAction *action, GVariant *hash, void *self)
{
    tl_analyzer_choose(TL_MODEL_BUTTON(self)->analyzer, g_variant_get_string(hash, NULL));
}

static void await_model(TlModelButton *self, const char *location)
{
    tl_analyzer_adopt(self->analyzer, location, false);
}

typedef struct {
    char *path;
    char *location;
} Installation;

static bool install(void *data, const TlProgress *progress, GError **error)
{
    Installation *installation = data;
    g_autoptr(TlModel) model = tl_model_open(installation->path, error);
    if (model != NULL)
        installation->location = tl_model_install(model, installation->path, error);
    return installation->location != NULL;
}

static void installed(void *self, void *data, const GError *error)
{
    const Installation *installation = data;
    if (error == NULL) {
        await_model(self, installation->location);
    } else if (g_error_matches(error, TL_ERROR, TL_ERROR_INCOMPLETE)) {
        GtkWindow *dialog = tl_attach_dialog_new(GTK_WINDOW(gtk_widget_get_root(self)),
                                                 installation->path, recording_of(self));
        g_signal_connect_object(dialog, "installed", G_CALLBACK(await_model), self,
                                G_CONNECT_SWAPPED);
        gtk_window_present(dialog);
    } else {
        tl_prompt_message(self, _("Cannot Add the Model"), error->message);
    }
}

static void free_installation(void *data)
{
    g_autofree Installation *installation = data;
    g_free(installation->path);
    g_free(installation->location);
}

static void file_chosen(void *self, const char *path)
{
    static const TlErrandKind kind = {install, installed, free_installation};
    Installation *installation = g_new0(Installation, 1);
    installation->path = g_strdup(path);
    tl_errand_start(&TL_MODEL_BUTTON(self)->errand, &kind, self, installation, NULL);
}

static void add(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_choose_file(self, _("Add an ONNX Model"), NULL, file_chosen);
}

static void train(GSimpleAction *action, GVariant *recipe, void *self)
{
    gtk_widget_activate_action(self, "app.cohort", NULL);
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(gtk_widget_get_root(self)));
    for (GList *item = gtk_application_get_windows(application); item != NULL; item = item->next)
        if (TL_IS_COHORT_WINDOW(item->data))
            tl_cohort_window_choose_recipe(item->data, g_variant_get_string(recipe, NULL));
}

static void dream(GSimpleAction *action, GVariant *parameter, void *self)
{
    const TlModelEntry *entry = tl_analyzer_get_entry(TL_MODEL_BUTTON(self)->analyzer);
    if (entry != NULL)
        gtk_window_present(
            tl_plates_dialog_new_for_dreams(GTK_WINDOW(gtk_widget_get_root(self)), entry->info));
}

static void tl_model_button_finalize(GObject *object)
{
    tl_errand_abandon(&TL_MODEL_BUTTON(object)->errand);
    g_object_unref(TL_MODEL_BUTTON(object)->actions);
    G_OBJECT_CLASS(tl_model_button_parent_class)->finalize(object);
}

static void tl_model_button_class_init(TlModelButtonClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_model_button_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("model-button"));
    gtk_widget_class_bind_template_child(widget_class, TlModelButton, label);
    gtk_widget_class_bind_template_child(widget_class, TlModelButton, fitting);
    gtk_widget_class_bind_template_child(widget_class, TlModelButton, others);
    gtk_widget_class_bind_template_child(widget_class, TlModelButton, untrained);
}

static void tl_model_button_init(TlModelButton *self)
{
    static const GActionEntry actions[] = {
        {"choose", NULL, "s", "''", choose}, {"add", add}, {"train", train, "s"}, {"dream", dream}};
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GPtrArray) recipes = tl_model_list_untrained();
    for (guint i = 0; i < recipes->len; i++) {
        const TlRecipe *recipe = recipes->pdata[i];
        g_autofree char *label = g_strdup_printf("%s (%s)…", recipe->title, recipe->name);
        tl_menu_add_choice(self->untrained, label, "model.train", recipe->name);
    }
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), actions, G_N_ELEMENTS(actions),
                                    self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "model", G_ACTION_GROUP(self->actions));
}

void tl_model_button_bind(TlModelButton *self, TlAnalyzer *analyzer)
{
    self->analyzer = analyzer;
    list_models(self);
    g_signal_connect_object(tl_analyzer_get_catalog(analyzer), "changed", G_CALLBACK(list_models),
                            self, G_CONNECT_SWAPPED);
    tl_document_watch(tl_analyzer_get_document(analyzer), 0, self, G_CALLBACK(update));
}

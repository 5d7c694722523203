/* Fills the menus and the class switch from the model on show. */
#include "tl-explain-bar.h"

#include "tl-errand.h"
#include "tl-explain-actions.h"
#include "tl-explainer.h"
#include "tl-model-methods.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-widgets.h"

/* More classes than this go into a menu. */
#define MAX_CLASS_BUTTONS 3

struct _TlExplainBar {
    GtkBox parent_instance;
    TlAnalyzer *analyzer; /* these two live as long as the page */
    TlDocument *document;
    GActionGroup *actions;
    TlErrand *errand;
    char *model_hash;  /* of the model whose classes are listed */
    char *layers_hash; /* of the one whose layers are, or are being read */
    guint excluded;    /* the method and class that the comparison menu leaves out */

    GtkWidget *cam_button;
    GtkWidget *lrp_button;
    GtkMenuButton *more_button;
    GtkBox *class_switch;
    GtkMenuButton *class_button;
    GtkMenuButton *compare_button;
    GtkAdjustment *opacity;
    GMenu *methods;
    GMenu *layers;
    GMenu *rules;
    GMenu *classes;
    GMenu *other_methods;
    GMenu *other_classes;
};

G_DEFINE_FINAL_TYPE(TlExplainBar, tl_explain_bar, GTK_TYPE_BOX)

static void list_methods(GMenu *menu, const char *action, TlMethodKind excluded)
{
    g_menu_remove_all(menu);
    for (TlMethodKind kind = 0; kind < TL_N_METHODS; kind++)
        if (kind != excluded)
            tl_menu_add_choice(menu, tl_method_title(kind), action, tl_method_name(kind));
}

static void list_classes(GMenu *menu, const char *action, const TlModelInfo *model, size_t excluded)
{
    g_menu_remove_all(menu);
    for (size_t i = 0; i < model->n_classes; i++) {
        g_autofree char *target = g_strdup_printf("%zu", i);
        if (i != excluded)
            tl_menu_add_choice(menu, model->classes[i], action, target);
    }
}

static void add_setting(GMenu *menu, const char *action, const char *name, bool is_default)
{
    g_autofree char *label = is_default ? g_strdup_printf(_("%s (default)"), name) : g_strdup(name);
    tl_menu_add_choice(menu, label, action, is_default ? "" : name);
}

typedef struct {
    char *location;
    GStrv names;
} Layers;

static bool read_layers(void *data, const TlProgress *progress, GError **error)
{
    Layers *layers = data;
    g_autoptr(TlModel) model = tl_model_open(layers->location, error);
    if (model != NULL)
        layers->names = tl_explainer_layers(model->network);
    return model != NULL;
}

/* A model that cannot be read is reported when it is run. */
static void layers_read(void *self, void *data, const GError *error)
{
    GStrv names = ((Layers *)data)->names;
    for (size_t i = 0; names != NULL && names[i] != NULL; i++)
        add_setting(TL_EXPLAIN_BAR(self)->layers, "explain.layer", names[i], names[i + 1] == NULL);
}

static void free_layers(void *data)
{
    g_autofree Layers *layers = data;
    g_free(layers->location);
    g_strfreev(layers->names);
}

static void list_layers(TlExplainBar *self, const TlModelInfo *model)
{
    const TlModelEntry *entry =
        tl_model_catalog_find(tl_analyzer_get_catalog(self->analyzer), model->hash);
    if (entry == NULL || g_strcmp0(model->hash, self->layers_hash) == 0)
        return;
    g_free(self->layers_hash);
    self->layers_hash = g_strdup(model->hash);
    static const TlErrandKind kind = {read_layers, layers_read, free_layers};
    Layers *layers = g_new0(Layers, 1);
    layers->location = g_strdup(entry->location);
    g_menu_remove_all(self->layers);
    tl_errand_start(&self->errand, &kind, self, layers, NULL);
}

static void take_model(TlExplainBar *self, const TlModelInfo *model)
{
    g_free(self->model_hash);
    self->model_hash = g_strdup(model->hash);
    self->excluded = G_MAXUINT;
    list_classes(self->classes, "explain.class", model, SIZE_MAX);
    tl_box_empty(self->class_switch);
    for (size_t i = 0; i < model->n_classes && model->n_classes <= MAX_CLASS_BUTTONS; i++) {
        g_autofree char *target = g_strdup_printf("%zu", i);
        g_autofree char *tip = g_strdup_printf(_("Show the evidence for %s"), model->classes[i]);
        GtkWidget *button = gtk_toggle_button_new_with_label(model->classes[i]);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", target);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "explain.class");
        gtk_widget_set_tooltip_text(button, tip);
        gtk_box_append(self->class_switch, button);
    }
}

/* Where the two buttons are of no use, the menu names the method in their place. */
static void show_method(TlExplainBar *self, const TlAnalysis *analysis, TlMethodKind kind)
{
    const bool buttons =
        analysis == NULL || tl_recipe_usual_method(analysis->model->recipe) == TL_METHOD_LRP;
    const bool had_buttons = gtk_widget_get_visible(self->lrp_button);
    gtk_widget_set_visible(self->cam_button, buttons);
    gtk_widget_set_visible(self->lrp_button, buttons);
    if (!buttons)
        gtk_menu_button_set_label(self->more_button, tl_method_title(kind));
    else if (!had_buttons)
        gtk_menu_button_set_icon_name(self->more_button, "pan-down-symbolic");
}

static void update(TlExplainBar *self)
{
    TlSelection *selection = tl_document_get_selection(self->document);
    const TlAnalysis *analysis = tl_document_get_analysis(self->document);
    const TlMethod method = tl_selection_get_method(selection, 0);
    const bool many = analysis != NULL && analysis->model->n_classes > MAX_CLASS_BUTTONS;
    tl_explain_actions_update(self->actions, self->document);
    gtk_widget_set_sensitive(GTK_WIDGET(self), analysis != NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->class_switch), analysis != NULL && !many);
    gtk_widget_set_visible(GTK_WIDGET(self->class_button), many);
    gtk_adjustment_set_value(self->opacity, tl_selection_get_focus(selection)->opacity);
    show_method(self, analysis, method.kind);
    /* A menu button is lit while what it holds is in force. */
    tl_widget_set_class(self->more_button, "lit",
                        (method.kind != TL_METHOD_GRADCAM && method.kind != TL_METHOD_LRP) ||
                            method.layer[0] != '\0' || method.rules[0] != '\0');
    tl_widget_set_class(self->compare_button, "lit", tl_selection_count_sides(selection) == 2);
    if (analysis == NULL)
        return;
    if (g_strcmp0(analysis->model->hash, self->model_hash) != 0)
        take_model(self, analysis->model);
    list_layers(self, analysis->model);
    const size_t class_index = tl_document_get_class(self->document, 0);
    const guint excluded = (guint)class_index * TL_N_METHODS + method.kind;
    if (excluded == self->excluded)
        return;
    self->excluded = excluded;
    gtk_menu_button_set_label(self->class_button, analysis->model->classes[class_index]);
    list_methods(self->other_methods, "explain.compare", method.kind);
    list_classes(self->other_classes, "explain.compare", analysis->model, class_index);
}

static void opacity_changed(TlExplainBar *self)
{
    TlSelection *selection = tl_document_get_selection(self->document);
    TlFocus focus = *tl_selection_get_focus(selection);
    focus.opacity = gtk_adjustment_get_value(self->opacity);
    tl_selection_set_focus(selection, &focus);
}

static void tl_explain_bar_finalize(GObject *object)
{
    TlExplainBar *self = TL_EXPLAIN_BAR(object);
    tl_errand_abandon(&self->errand);
    g_clear_object(&self->actions);
    g_free(self->model_hash);
    g_free(self->layers_hash);
    G_OBJECT_CLASS(tl_explain_bar_parent_class)->finalize(object);
}

static void tl_explain_bar_class_init(TlExplainBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_explain_bar_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("explain-bar"));
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, cam_button);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, lrp_button);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, more_button);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, class_switch);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, class_button);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, compare_button);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, opacity);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, methods);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, layers);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, rules);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, classes);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, other_methods);
    gtk_widget_class_bind_template_child(widget_class, TlExplainBar, other_classes);
    gtk_widget_class_bind_template_callback(widget_class, opacity_changed);
}

static void tl_explain_bar_init(TlExplainBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    list_methods(self->methods, "explain.method", TL_N_METHODS);
    const char *const *names = tl_method_rule_names();
    for (size_t i = 0; names[i] != NULL; i++)
        add_setting(self->rules, "explain.rules", names[i], i == 0);
}

void tl_explain_bar_bind(TlExplainBar *self, TlAnalyzer *analyzer)
{
    self->analyzer = analyzer;
    self->document = tl_analyzer_get_document(analyzer);
    self->actions = tl_explain_actions_new(self->document);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "explain", self->actions);
    tl_document_watch(self->document, TL_CHANGE_CHOICE | TL_CHANGE_LOOK, self, G_CALLBACK(update));
}

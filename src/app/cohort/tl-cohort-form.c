/* Fills the settings from the recipe, and turns what differs into changes to it. */
#include "tl-cohort-form.h"

#include "tl-panels.h"

#include <math.h>

/* For early stopping, where the recipe has none of its own. */
#define PATIENCE 5

struct _TlCohortForm {
    AdwBin parent_instance;
    TlDataset *dataset;
    TlCohort *cohort; /* the one that the choices were last fitted to */

    char *settings_of; /* the name of the recipe that they started from */
    TlRecipePicker *picker;
    AdwComboRow *split_row;
    GtkLabel *split_note;
    GtkSpinButton *folds;
    GtkWidget *pairs_row;
    GtkSpinButton *pairs;
    GtkSwitch *audit;
    GtkSwitch *each_channel;
    GtkSwitch *explain;
    GtkWidget *passes_row;
    GtkSpinButton *passes;
    GtkSwitch *class_weights;
    GtkWidget *validation_row;
    GtkSpinButton *validation;
    GtkWidget *components_row;
    GtkSpinButton *components;
    AdwComboRow *weight_row;
    GtkSpinButton *seed;
    GtkEditable *name_row;
    GtkSwitch *evaluate_first;
    GtkLabel *train_note;
};

G_DEFINE_FINAL_TYPE(TlCohortForm, tl_cohort_form, ADW_TYPE_BIN)

static guint recipe_changed_signal;

TlRecipePicker *tl_cohort_form_get_picker(TlCohortForm *self)
{
    return self->picker;
}

/* With whatever has been typed but not yet entered. */
static size_t whole_number(GtkSpinButton *spin)
{
    gtk_spin_button_update(spin);
    return (size_t)gtk_spin_button_get_value_as_int(spin);
}

static TlStudy read_study(TlCohortForm *self, bool train)
{

    const TlSplitKind split = train ? TL_SPLIT_PERSON : adw_combo_row_get_selected(self->split_row);
    return (TlStudy){
        .split = split,
        .n_folds = whole_number(split == TL_SPLIT_PAIR ? self->pairs : self->folds),
        .seed = whole_number(self->seed),
        .explain_suitably = gtk_switch_get_active(self->explain) && split != TL_SPLIT_SEGMENT,
        .audit = gtk_switch_get_active(self->audit),
        .each_channel = gtk_switch_get_active(self->each_channel),
    };
}

static void show_notes(TlCohortForm *self)
{
    static const char *const notes[TL_N_SPLITS] = {
        [TL_SPLIT_PERSON] = N_("No one is in both training and the test."),
        [TL_SPLIT_SEGMENT] = N_("The same people are on both sides, which overstates the result. "
                                "Relevance is left out."),
        [TL_SPLIT_GROUP] = N_("Each group, such as a site or a batch, is held out in turn."),
        [TL_SPLIT_PAIR] = N_("One person of each of two classes is held out. Each pair trains a "
                             "model."),
    };
    const guint split = MIN(adw_combo_row_get_selected(self->split_row), TL_N_SPLITS - 1);
    gtk_label_set_text(self->split_note, _(notes[split]));
    gtk_widget_set_visible(self->pairs_row, split == TL_SPLIT_PAIR);
    const char *note = _("Train makes a model only: its card will say “not evaluated”.");
    if (gtk_switch_get_active(self->evaluate_first))
        note = gtk_switch_get_active(self->audit)
                   ? _("Train evaluates and audits first, for the model’s card. That takes many "
                       "times longer.")
                   : _("Train evaluates first, for the model’s card. That takes several times "
                       "longer.");
    g_autoptr(GPtrArray) rivals = tl_recipe_picker_dup_rivals(self->picker);
    gtk_label_set_text(self->train_note,
                       rivals->len > 0 ? _("Evaluate compares the recipes, the others with their "
                                           "own training settings. Train takes the first alone.")
                                       : note);
}

static double kept_percent(double chi_square_share)
{
    return chi_square_share > 0 ? MAX(round(100 * chi_square_share), 1) : 100;
}

static void take_recipe(TlCohortForm *self)
{
    const TlRecipe *recipe = tl_recipe_picker_get_recipe(self->picker);
    const double share = recipe->classical.chi_square_share;
    gtk_widget_set_visible(self->passes_row, tl_trains_in_passes(recipe));
    gtk_widget_set_visible(self->validation_row, tl_trains_in_passes(recipe));
    gtk_widget_set_visible(self->components_row, recipe->classical.variance > 0);
    /* New events leave the settings as the user has them. */
    if (g_strcmp0(self->settings_of, recipe->name) != 0 ||
        tl_recipe_picker_get_change(self->picker) == NULL) {
        gtk_spin_button_set_value(self->passes, (double)recipe->training.passes);
        gtk_switch_set_active(self->class_weights, recipe->training.class_weights);
        gtk_spin_button_set_value(self->validation, round(100 * recipe->training.validation_share));
        gtk_spin_button_set_value(self->components, kept_percent(share));
        g_autofree char *name = g_strdup_printf(_("my-%s"), recipe->name);
        gtk_editable_set_text(self->name_row, name);
    }
    g_free(self->settings_of);
    self->settings_of = g_strdup(recipe->name);
    g_signal_emit(self, recipe_changed_signal, 0);
}

static void offer_columns(TlCohortForm *self, const TlCohort *cohort)
{
    static const char *const own[] = {"file", "person", "label", "", NULL};
    adw_combo_row_set_model(self->weight_row, NULL);
    tl_combo_row_append(self->weight_row, C_("column", "None"));
    for (size_t i = 0; cohort != NULL && cohort->columns[i] != NULL; i++) {
        g_autofree char *folded = g_ascii_strdown(cohort->columns[i], -1);
        if (!g_strv_contains(own, folded))
            tl_combo_row_append(self->weight_row, cohort->columns[i]);
    }
}

void tl_cohort_form_set_dataset(TlCohortForm *self, TlDataset *dataset)
{
    g_clear_pointer(&self->dataset, tl_dataset_unref);
    if (dataset == NULL)
        return;
    self->dataset = tl_dataset_ref(dataset);
    size_t n_first = 0;
    for (size_t i = 0; i < dataset->n_people; i++)
        n_first += dataset->cohort->people[dataset->people[i]].label == 0;
    const double n_pairs = (double)MAX(n_first * (dataset->n_people - n_first), 1);
    gtk_spin_button_set_range(self->folds, 2, (double)MAX(dataset->n_people, 2));
    gtk_spin_button_set_range(self->pairs, 1, n_pairs);
    if (self->cohort == dataset->cohort)
        return;
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    self->cohort = tl_cohort_ref(dataset->cohort);
    gtk_spin_button_set_value(self->pairs, n_pairs);
    offer_columns(self, self->cohort);
}

static GStrv read_changes(TlCohortForm *self)
{
    const TlTraining *training = &self->dataset->recipe->training;
    const size_t passes = whole_number(self->passes);
    const bool class_weights = gtk_switch_get_active(self->class_weights);
    const size_t percent = whole_number(self->validation);
    const size_t kept = whole_number(self->components);
    const char *events = tl_recipe_picker_get_change(self->picker);
    GStrv changes = g_new0(char *, 7);
    size_t n = 0;
    if (events != NULL)
        changes[n++] = g_strdup(events);
    if (kept != (size_t)kept_percent(self->dataset->recipe->classical.chi_square_share))
        changes[n++] = g_strdup_printf("reduction.chi_square_share=0.%02zu", kept % 100);
    if (passes != training->passes)
        changes[n++] = g_strdup_printf("training.passes=%zu", passes);
    if (class_weights != training->class_weights)
        changes[n++] =
            g_strdup_printf("training.class_weights=%s", class_weights ? "true" : "false");
    if (percent == (size_t)round(100 * training->validation_share))
        return changes;
    changes[n++] = g_strdup_printf("training.validation_share=0.%02zu", percent);
    if (training->patience == 0)
        changes[n] = g_strdup_printf("training.patience=%d", PATIENCE);
    return changes;
}

TlCohortRun *tl_cohort_form_new_run(TlCohortForm *self, bool train)
{
    g_autofree char *typed = g_strstrip(g_strdup(gtk_editable_get_text(self->name_row)));
    const char *name = *typed != '\0' ? typed : self->dataset->recipe->name;
    const char *column =
        adw_combo_row_get_selected(self->weight_row) > 0
            ? gtk_string_object_get_string(adw_combo_row_get_selected_item(self->weight_row))
            : NULL;
    const TlCohortRun run = {
        .dataset = tl_dataset_ref(self->dataset),
        .changes = read_changes(self),
        .rivals = train ? g_ptr_array_new() : tl_recipe_picker_dup_rivals(self->picker),
        .study = read_study(self, train),
        .weight_by = g_strdup(column),
        .model_name = train ? g_strdup(name) : NULL,
        .evaluate_first = gtk_switch_get_active(self->evaluate_first),
        .log = tl_run_log_new(),
    };
    return g_memdup2(&run, sizeof run);
}

/* Else scrolling the form would change whichever number passes under the pointer. */
static void ignore_wheel(GtkSpinButton *spin)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(spin));
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller),
                                                       GTK_PHASE_NONE);
    }
}

static void tl_cohort_form_dispose(GObject *object)
{
    TlCohortForm *self = TL_COHORT_FORM(object);
    if (self->settings_of != NULL)
        g_signal_handlers_disconnect_by_data(self->split_row, self);
    g_clear_pointer(&self->settings_of, g_free);
    g_clear_pointer(&self->dataset, tl_dataset_unref);
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    G_OBJECT_CLASS(tl_cohort_form_parent_class)->dispose(object);
}

static void tl_cohort_form_class_init(TlCohortFormClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_cohort_form_dispose;
    recipe_changed_signal = tl_signal_new(klass, "recipe-changed", G_TYPE_NONE, G_TYPE_NONE);
    g_type_ensure(TL_TYPE_RECIPE_PICKER);
    tl_class_use_cohort_template(klass, "cohort-form");
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, picker);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, passes_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, validation_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, components_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, components);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, split_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, split_note);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, folds);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, pairs_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, pairs);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, audit);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, each_channel);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, explain);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, passes);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, class_weights);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, validation);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, weight_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, seed);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, name_row);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, evaluate_first);
    gtk_widget_class_bind_template_child(widget_class, TlCohortForm, train_note);
    gtk_widget_class_bind_template_callback(widget_class, take_recipe);
    gtk_widget_class_bind_template_callback(widget_class, show_notes);
}

static void tl_cohort_form_init(TlCohortForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (TlSplitKind split = 0; split < TL_N_SPLITS; split++)
        tl_combo_row_append(self->split_row, tl_split_title(split));
    offer_columns(self, NULL);
    GtkSpinButton *spins[] = {self->folds,      self->pairs,      self->passes,
                              self->validation, self->components, self->seed};
    for (size_t i = 0; i < G_N_ELEMENTS(spins); i++)
        ignore_wheel(spins[i]);
    take_recipe(self);
    show_notes(self);
}

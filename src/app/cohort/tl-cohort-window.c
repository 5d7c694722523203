/* Leads from a path to a dataset to results, one errand at a time, and shows the tabs there are. */
#include "tl-cohort-window.h"

#include "tl-cohort-form.h"
#include "tl-errand.h"
#include "tl-import-dialog.h"
#include "tl-model-tab.h"
#include "tl-panels.h"
#include "tl-progress-tab.h"
#include "tl-session-prompts.h"
#include "tl-tabs.h"
#include "tl-text-table.h"

typedef enum {
    IDLE,
    READING, /* may be given up for another cohort or recipe */
    RUNNING,
} Activity;

struct _TlCohortWindow {
    AdwWindow parent_instance;
    TlCohort *cohort;
    TlRecording *incomplete; /* stands for the cohort in the import dialog; or NULL */
    bool unanswered;         /* nothing can be read until that dialog is accepted */
    TlDataset *dataset;
    JsonObject *comparison; /* or NULL; else `result` is one of its recipes' */
    JsonObject *result;
    const char *waiting; /* the action to take once the cohort is read, or NULL */
    TlErrand *errand;
    Activity activity;

    TlCohortForm *form;
    GtkWidget *import_button;
    GtkWidget *switcher;
    TlNotice *notice;
    GtkStack *tabs;
    GtkStack *cohort_stack;
    AdwBin *cohort_bin;
    AdwBin *comparison_bin;
    TlProgressTab *progress_tab;
    TlModelTab *model_tab;
};

G_DEFINE_FINAL_TYPE(TlCohortWindow, tl_cohort_window, ADW_TYPE_WINDOW)

static guint open_signal;
static guint use_model_signal;

/* Each is named for the member of the result that it needs, and is made when first shown. */
static const struct {
    const char *name;
    TlResultTabFunc create;
} result_tabs[] = {
    {"person", tl_figures_tab_new},      {"folds", tl_folds_tab_new},
    {"audit", tl_audit_tab_new},         {"channels", tl_channels_tab_new},
    {"relevance", tl_relevance_tab_new}, {"people", tl_people_tab_new},
};

static void offer_tab(TlCohortWindow *self, const char *name, bool offered)
{
    GtkWidget *tab = gtk_stack_get_child_by_name(self->tabs, name);
    gtk_stack_page_set_visible(gtk_stack_get_page(self->tabs, tab), offered);
}

static void fill_visible_tab(TlCohortWindow *self)
{
    GtkWidget *bin = gtk_stack_get_visible_child(self->tabs);
    for (size_t i = 0; i < G_N_ELEMENTS(result_tabs) && self->result != NULL; i++)
        if (g_strcmp0(gtk_stack_get_visible_child_name(self->tabs), result_tabs[i].name) == 0 &&
            adw_bin_get_child(ADW_BIN(bin)) == NULL)
            adw_bin_set_child(ADW_BIN(bin), result_tabs[i].create(self->result, self->cohort));
}

/* Takes over `result`, which may be NULL. Not while one of its tabs is on show. */
static void set_result(TlCohortWindow *self, JsonObject *result)
{
    g_clear_pointer(&self->result, json_object_unref);
    for (size_t i = 0; i < G_N_ELEMENTS(result_tabs); i++) {
        const char *name = result_tabs[i].name;
        adw_bin_set_child(ADW_BIN(gtk_stack_get_child_by_name(self->tabs, name)), NULL);
        offer_tab(self, name, result != NULL && json_object_has_member(result, name));
    }
    self->result = result;
}

/* Likewise. */
static void set_comparison(TlCohortWindow *self, JsonObject *comparison)
{
    g_clear_pointer(&self->comparison, json_object_unref);
    self->comparison = comparison;
    adw_bin_set_child(self->comparison_bin,
                      comparison != NULL ? tl_comparison_tab_new(comparison, self->cohort) : NULL);
    offer_tab(self, "comparison", comparison != NULL);
}

static void take_compared(TlCohortWindow *self, size_t index)
{
    JsonObject *result =
        tl_json_object_at(tl_json_get_array(self->comparison, "recipes", NULL), index);
    set_result(self, json_object_ref(result));
}

static void show_recipe(GtkWidget *widget, const char *name, GVariant *index)
{
    TlCohortWindow *self = TL_COHORT_WINDOW(widget);
    take_compared(self, g_variant_get_uint32(index));
    gtk_stack_set_visible_child_name(self->tabs, "person");
}

static void set_dataset(TlCohortWindow *self, TlDataset *dataset)
{
    g_clear_pointer(&self->dataset, tl_dataset_unref);
    self->dataset = dataset;
    tl_cohort_form_set_dataset(self->form, dataset);
    adw_bin_set_child(self->cohort_bin, dataset != NULL ? tl_cohort_tab_new(dataset) : NULL);
    gtk_stack_set_visible_child_name(self->cohort_stack, dataset != NULL ? "loaded" : "empty");
}

static void set_activity(TlCohortWindow *self, Activity activity, const char *tab)
{
    GtkWidget *widget = GTK_WIDGET(self);
    const bool ready = activity == IDLE && self->dataset != NULL;
    self->activity = activity;
    gtk_widget_action_set_enabled(widget, "cohort.evaluate", ready);
    gtk_widget_action_set_enabled(widget, "cohort.train", ready);
    gtk_widget_action_set_enabled(widget, "cohort.open-table", activity != RUNNING);
    gtk_widget_action_set_enabled(widget, "cohort.open-folder", activity != RUNNING);
    gtk_widget_action_set_enabled(widget, "cohort.import", activity != RUNNING);
    gtk_widget_set_sensitive(GTK_WIDGET(self->form), activity != RUNNING);
    gtk_widget_set_visible(self->import_button, self->incomplete != NULL);
    offer_tab(self, "progress", true);
    gtk_stack_set_visible_child_name(self->tabs, tab);
    offer_tab(self, "progress", activity != IDLE);
    gtk_widget_set_visible(self->switcher, self->cohort != NULL);
}

static void begin(TlCohortWindow *self, Activity activity, const char *title, TlRunLog *log,
                  const TlErrandKind *kind, void *data)
{
    self->waiting = NULL;
    tl_notice_show(self->notice, TL_NOTICE_HINT, NULL);
    tl_progress_tab_follow(self->progress_tab, title, log, activity == RUNNING);
    set_activity(self, activity, "progress");
    tl_errand_start(&self->errand, kind, self, data, NULL);
}

/* `error` may be NULL. */
static void end(TlCohortWindow *self, const char *tab, const GError *error)
{
    tl_errand_abandon(&self->errand);
    tl_progress_tab_stop(self->progress_tab);
    tl_notice_show(self->notice, TL_NOTICE_ERROR, error != NULL ? error->message : NULL);
    set_activity(self, IDLE, tab);
}

/* NULL if the recordings need none. */
static const TlImportSettings *import_settings(TlCohortWindow *self)
{
    return self->incomplete != NULL ? self->incomplete->settings : NULL;
}

static void on_read(void *owner, void *data, const GError *error)
{
    TlCohortWindow *self = owner;
    set_dataset(self, g_steal_pointer(&((TlCohortReading *)data)->dataset));
    end(self, "cohort", error);
    if (error == NULL && self->waiting != NULL)
        gtk_widget_activate_action(GTK_WIDGET(self), self->waiting, NULL);
}

static void read_cohort(TlCohortWindow *self)
{
    static const TlErrandKind kind = {tl_cohort_reading_work, on_read, tl_cohort_reading_free};
    if (self->cohort == NULL || self->unanswered)
        return;
    const TlImportSettings *import = import_settings(self);
    const TlCohortReading reading = {
        tl_cohort_ref(self->cohort),
        tl_recipe_ref(tl_recipe_picker_get_recipe(tl_cohort_form_get_picker(self->form))),
        import != NULL ? tl_import_settings_copy(import) : NULL,
        tl_run_log_new(),
    };
    set_dataset(self, NULL);
    begin(self, READING, _("Reading the cohort"), reading.log, &kind,
          g_memdup2(&reading, sizeof reading));
}

/* Results belong to one cohort, read in one way. Takes over `incomplete`. */
static void start_afresh(TlCohortWindow *self, TlRecording *incomplete, bool unanswered)
{
    g_clear_pointer(&self->incomplete, tl_recording_unref);
    self->incomplete = incomplete;
    self->unanswered = unanswered;
    set_dataset(self, NULL);
    end(self, "cohort", NULL);
    set_result(self, NULL);
    set_comparison(self, NULL);
    read_cohort(self);
}

static void on_import_accepted(TlCohortWindow *self, TlRecording *recording)
{
    start_afresh(self, tl_recording_ref(recording), false);
}

static void ask_import(GtkWidget *widget, const char *name, GVariant *parameter)
{
    TlCohortWindow *self = TL_COHORT_WINDOW(widget);
    GtkWindow *dialog = tl_import_dialog_new(GTK_WINDOW(self), self->incomplete);
    g_signal_connect_object(dialog, "accepted", G_CALLBACK(on_import_accepted), self,
                            G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void on_opened(void *owner, void *data, const GError *error)
{
    TlCohortWindow *self = owner;
    TlCohortOpening *opening = data;
    end(self, "cohort", error);
    if (error != NULL)
        return;
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    self->cohort = g_steal_pointer(&opening->cohort);
    start_afresh(self, g_steal_pointer(&opening->incomplete), opening->must_ask);
    if (!opening->must_ask)
        return;
    tl_notice_show(self->notice, TL_NOTICE_WARNING,
                   _("These recordings do not say all that is needed, such as their rate or their "
                     "channels. What you give under Import Settings applies to all of them."));
    ask_import(GTK_WIDGET(self), NULL, NULL);
}

static void open_cohort(void *self, const char *path)
{
    static const TlErrandKind kind = {tl_cohort_opening_work, on_opened, tl_cohort_opening_free};
    const TlCohortOpening opening = {g_strdup(path)};
    begin(self, READING, _("Opening the cohort"), NULL, &kind, g_memdup2(&opening, sizeof opening));
}

static void table_chosen(void *self, const char *path)
{
    tl_prompt_for_folder(self, path, open_cohort);
}

static void choose_table(GtkWidget *widget, const char *name, GVariant *parameter)
{
    tl_choose_file(widget, _("Open a Cohort Table"), NULL, table_chosen);
}

static void choose_folder(GtkWidget *widget, const char *name, GVariant *parameter)
{
    tl_choose_folder(widget, _("Open a Cohort Folder"), open_cohort);
}

static void on_run(void *owner, void *data, const GError *error)
{
    TlCohortWindow *self = owner;
    TlCohortRun *run = data;
    if (error != NULL) {
        end(self, "cohort", error);
        return;
    }
    gtk_stack_set_visible_child_name(self->tabs, "progress");
    set_result(self, g_steal_pointer(&run->result));
    set_comparison(self, g_steal_pointer(&run->comparison));
    if (self->comparison != NULL)
        take_compared(self, 0);
    if (run->model != NULL) {
        tl_model_tab_set_model(self->model_tab, run->model, self->cohort);
        offer_tab(self, "model", true);
    }
    end(self,
        run->model != NULL         ? "model"
        : self->comparison != NULL ? "comparison"
                                   : "person",
        NULL);
}

static void start_run(GtkWidget *widget, const char *name, GVariant *parameter)
{
    static const TlErrandKind kind = {tl_cohort_run_work, on_run, tl_cohort_run_free};
    TlCohortWindow *self = TL_COHORT_WINDOW(widget);
    if (tl_recipe_picker_commit(tl_cohort_form_get_picker(self->form))) {
        self->waiting = g_intern_string(name);
        return;
    }
    TlCohortRun *run = tl_cohort_form_new_run(self->form, g_str_equal(name, "cohort.train"));
    g_autofree char *title =
        run->model_name != NULL ? g_strdup_printf(_("Training %s"), run->model_name)
        : run->rivals->len > 0
            ? g_strdup_printf(_("Comparing %s with others"), run->dataset->recipe->name)
            : g_strdup_printf(_("Evaluating %s"), run->dataset->recipe->name);
    begin(self, RUNNING, title, run->log, &kind, run);
}

static void cancel(GtkWidget *widget, const char *name, GVariant *parameter)
{
    TlCohortWindow *self = TL_COHORT_WINDOW(widget);
    const bool running = self->activity == RUNNING;
    end(self, "cohort", NULL);
    tl_notice_show(self->notice, TL_NOTICE_HINT,
                   running ? _("Cancelled. With the same settings, an evaluation resumes after its "
                               "last finished fold.")
                           : _("Cancelled."));
}

static void open_recording(GtkWidget *widget, const char *name, GVariant *path)
{
    g_signal_emit(widget, open_signal, 0, g_variant_get_bytestring(path),
                  import_settings(TL_COHORT_WINDOW(widget)));
}

static void use_model(TlCohortWindow *self, const char *location)
{
    g_signal_emit(self, use_model_signal, 0, location);
}

static gboolean tl_cohort_window_close_request(GtkWindow *window)
{
    TlCohortWindow *self = TL_COHORT_WINDOW(window);
    const bool unsaved = tl_model_tab_is_unsaved(self->model_tab);
    if (!unsaved && self->activity != RUNNING)
        return GTK_WINDOW_CLASS(tl_cohort_window_parent_class)->close_request(window);
    AdwMessageDialog *dialog = tl_message_dialog_new(
        window, unsaved ? _("Discard the Model?") : _("Stop the Run?"),
        unsaved ? _("The model you trained has been neither saved nor installed.")
                : _("With the same settings, an evaluation resumes after its last finished fold."));
    adw_message_dialog_add_responses(dialog, "close", _("_Keep Open"), "leave",
                                     unsaved ? _("_Discard") : _("_Stop"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "leave", ADW_RESPONSE_DESTRUCTIVE);
    g_signal_connect_object(dialog, "response::leave", G_CALLBACK(gtk_window_destroy), window,
                            G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
    return TRUE;
}

/* A dialog can keep a destroyed window from being disposed for a while; its work must stop now. */
static void tl_cohort_window_unrealize(GtkWidget *widget)
{
    tl_errand_abandon(&TL_COHORT_WINDOW(widget)->errand);
    GTK_WIDGET_CLASS(tl_cohort_window_parent_class)->unrealize(widget);
}

static void tl_cohort_window_dispose(GObject *object)
{
    TlCohortWindow *self = TL_COHORT_WINDOW(object);
    tl_errand_abandon(&self->errand);
    g_clear_pointer(&self->result, json_object_unref);
    g_clear_pointer(&self->comparison, json_object_unref);
    g_clear_pointer(&self->dataset, tl_dataset_unref);
    g_clear_pointer(&self->incomplete, tl_recording_unref);
    g_clear_pointer(&self->cohort, tl_cohort_unref);
    G_OBJECT_CLASS(tl_cohort_window_parent_class)->dispose(object);
}

static void install_actions(GtkWidgetClass *widget_class)
{
    gtk_widget_class_install_action(widget_class, "cohort.open-table", NULL, choose_table);
    gtk_widget_class_install_action(widget_class, "cohort.open-folder", NULL, choose_folder);
    gtk_widget_class_install_action(widget_class, "cohort.import", NULL, ask_import);
    gtk_widget_class_install_action(widget_class, "cohort.evaluate", NULL, start_run);
    gtk_widget_class_install_action(widget_class, "cohort.train", NULL, start_run);
    gtk_widget_class_install_action(widget_class, "cohort.cancel", NULL, cancel);
    gtk_widget_class_install_action(widget_class, TL_ACTION_SHOW_RECIPE, "u", show_recipe);
    gtk_widget_class_install_action(widget_class, TL_ACTION_OPEN_RECORDING, "ay", open_recording);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_o, GDK_CONTROL_MASK,
                                        "cohort.open-table", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                        NULL);
}

static void tl_cohort_window_class_init(TlCohortWindowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_cohort_window_dispose;
    widget_class->unrealize = tl_cohort_window_unrealize;
    GTK_WINDOW_CLASS(klass)->close_request = tl_cohort_window_close_request;
    open_signal = tl_signal_new(klass, "open", G_TYPE_STRING, G_TYPE_POINTER);
    use_model_signal = tl_signal_new(klass, "use-model", G_TYPE_STRING, G_TYPE_NONE);
    g_type_ensure(TL_TYPE_COHORT_FORM);
    g_type_ensure(TL_TYPE_MODEL_TAB);
    g_type_ensure(TL_TYPE_PROGRESS_TAB);
    tl_class_use_cohort_template(klass, "cohort-window");
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, form);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, import_button);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, switcher);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, notice);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, tabs);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, cohort_stack);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, cohort_bin);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, comparison_bin);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, progress_tab);
    gtk_widget_class_bind_template_child(widget_class, TlCohortWindow, model_tab);
    gtk_widget_class_bind_template_callback(widget_class, fill_visible_tab);
    gtk_widget_class_bind_template_callback(widget_class, read_cohort);
    gtk_widget_class_bind_template_callback(widget_class, use_model);
    install_actions(widget_class);
}

static void tl_cohort_window_init(TlCohortWindow *self)
{
    tl_panels_ensure_style();
    gtk_widget_init_template(GTK_WIDGET(self));
    set_result(self, NULL);
    set_comparison(self, NULL);
    offer_tab(self, "model", false);
    set_activity(self, IDLE, "cohort");
}

GtkWindow *tl_cohort_window_new(GtkApplication *application)
{
    return g_object_new(TL_TYPE_COHORT_WINDOW, "application", application, NULL);
}

void tl_cohort_window_choose_recipe(TlCohortWindow *self, const char *name)
{
    if (self->activity != RUNNING) {
        tl_recipe_picker_choose(tl_cohort_form_get_picker(self->form), name);
        return;
    }
    g_autofree char *text =
        g_strdup_printf(_("%s can be chosen once this run has ended or been cancelled."), name);
    tl_notice_show(self->notice, TL_NOTICE_HINT, text);
}

/* Decides what to compute. One job runs at a time, and a cancelled one is waited for, so that no
 * two ever fill one analysis. */
#include "tl-analyzer.h"

#include "tl-job.h"
#include "tl-model-methods.h"

#define REFRESH_MS 150
/* With more classes than this, each is explained only when it is asked for. */
#define MAX_EAGER_CLASSES 4

struct _TlAnalyzer {
    GObject parent_instance;
    TlDocument *document;
    TlModelCatalog *catalog;
    char *location; /* of the chosen model */
    char *awaited;  /* the location of a new model, until the catalogue has it */
    bool run_awaited;
    char *problem;
    bool unfit;
    GHashTable *refusals; /* by method_key() */
    TlJob *job;
    bool on_demand; /* the job makes only what the selection asked for */
    bool ask_again; /* when the job ends, see whether the selection wants more */
    guint refresh_source;
};

G_DEFINE_FINAL_TYPE(TlAnalyzer, tl_analyzer, G_TYPE_OBJECT)

static void explain_on_demand(TlAnalyzer *self);

static void tl_analyzer_finalize(GObject *object)
{
    TlAnalyzer *self = TL_ANALYZER(object);
    g_object_unref(self->document);
    g_object_unref(self->catalog);
    g_free(self->location);
    g_free(self->awaited);
    g_free(self->problem);
    g_hash_table_unref(self->refusals);
    G_OBJECT_CLASS(tl_analyzer_parent_class)->finalize(object);
}

static void tl_analyzer_class_init(TlAnalyzerClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_analyzer_finalize;
}

static void tl_analyzer_init(TlAnalyzer *self)
{
    self->refusals = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static char *method_key(const TlMethod *method)
{
    return g_strjoin("\n", tl_method_name(method->kind), method->layer, method->rules, NULL);
}

static void set_problem(TlAnalyzer *self, const GError *error)
{
    g_free(self->problem);
    self->problem = error != NULL ? g_strdup(error->message) : NULL;
}

/* The analysis on show, if the chosen model made it. */
static TlAnalysis *own_analysis(TlAnalyzer *self)
{
    const TlModelEntry *entry = tl_analyzer_get_entry(self);
    TlAnalysis *analysis = tl_document_get_analysis(self->document);
    if (entry == NULL || analysis == NULL || !g_str_equal(analysis->model->hash, entry->info->hash))
        return NULL;
    return analysis;
}

static bool is_whole(const TlExplanation *explanation)
{
    return explanation != NULL && tl_explanation_n_done(explanation) == explanation->n_segments;
}

static bool is_classified(const TlAnalysis *analysis)
{
    return tl_analysis_result(analysis).n_done == analysis->plan->n_segments;
}

/* Such maps are replaced only when Analyze is pressed: opinions may have been given on them. */
static bool side_is_from_zero(TlAnalyzer *self, size_t side)
{
    if (own_analysis(self) == NULL ||
        side >= tl_selection_count_sides(tl_document_get_selection(self->document)))
        return false;
    const TlExplanation *explanation = tl_document_get_scene(self->document, side).explanation;
    return explanation != NULL && explanation->from_zero;
}

static bool side_is_wanting(TlAnalyzer *self, size_t side)
{
    return side < tl_selection_count_sides(tl_document_get_selection(self->document)) &&
           !is_whole(tl_document_get_scene(self->document, side).explanation) &&
           !side_is_from_zero(self, side) && tl_analyzer_get_refusal(self, side) == NULL;
}

static void end_job(TlAnalyzer *self, const GError *error)
{
    const bool cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_clear_handle_id(&self->refresh_source, g_source_remove);
    g_clear_pointer(&self->job, tl_job_free);
    if (!cancelled)
        set_problem(self, error);
    tl_document_refresh(self->document);
    if (self->ask_again && (error == NULL || cancelled))
        explain_on_demand(self);
}

static void job_ran(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    end_job(TL_ANALYZER(source), error);
}

static gboolean refresh(void *self)
{
    tl_document_refresh(TL_ANALYZER(self)->document);
    return G_SOURCE_CONTINUE;
}

/* Until a moment is chosen it is the very first, which often lies in no segment. */
static void select_a_segment(TlAnalyzer *self)
{
    const TlAnalysis *analysis = tl_document_get_analysis(self->document);
    TlSelection *selection = tl_document_get_selection(self->document);
    TlFocus focus = *tl_selection_get_focus(selection);
    if (analysis == NULL || analysis->plan->n_segments == 0 || focus.time_s > 0)
        return;
    focus.time_s = tl_segment_plan_shown(analysis->plan, 0).start_s;
    if (focus.time_s < focus.to_s)
        tl_selection_set_focus(selection, &focus);
}

static void job_prepared(GObject *source, GAsyncResult *result, void *user_data)
{
    TlAnalyzer *self = TL_ANALYZER(source);
    TlJob *job = self->job;
    g_autoptr(GError) error = NULL;
    if (!g_task_propagate_boolean(G_TASK(result), &error)) {
        end_job(self, error);
        return;
    }
    for (guint i = 0; i < job->wishes->len; i++) {
        const TlWish *wish = &g_array_index(job->wishes, TlWish, i);
        if (wish->refusal != NULL)
            g_hash_table_insert(self->refusals, method_key(&wish->method), g_strdup(wish->refusal));
    }
    const TlSegmentPlan *plan = job->analysis->plan;
    const TlFocus *focus = tl_selection_get_focus(tl_document_get_selection(self->document));
    while (job->first_segment + 1 < plan->n_segments &&
           plan->segments[job->first_segment].end_s <= focus->from_s)
        job->first_segment++;
    tl_document_show_analysis(self->document, job->analysis);
    select_a_segment(self);
    self->refresh_source = g_timeout_add(REFRESH_MS, refresh, self);
    tl_job_run_async(job, self, job_ran);
}

static void start_job(TlAnalyzer *self, bool on_demand)
{
    static const TlMethod eager[] = {{.kind = TL_METHOD_GRADCAM}, {.kind = TL_METHOD_LRP}};
    const TlModelInfo *info = tl_analyzer_get_entry(self)->info;
    const size_t n_classes = info->n_classes;
    /* The other methods are slow, so they are made for one class, once that is known. */
    const bool quick = tl_recipe_usual_method(info->recipe) == TL_METHOD_LRP;
    const bool afresh = !on_demand && tl_document_is_outdated(self->document);
    TlJob *job =
        tl_job_new(tl_document_get_recording(self->document), self->location,
                   afresh ? NULL : own_analysis(self), tl_document_get_exclusions(self->document));
    for (size_t i = 0; !on_demand && quick && n_classes <= MAX_EAGER_CLASSES && i < n_classes; i++)
        for (size_t k = 0; k < G_N_ELEMENTS(eager); k++)
            tl_job_wish(job, &eager[k], i);
    for (size_t side = 0; side < 2; side++) {
        const TlMethod method =
            tl_selection_get_method(tl_document_get_selection(self->document), side);
        if (on_demand ? side_is_wanting(self, side) : side_is_from_zero(self, side))
            tl_job_wish(job, &method, tl_document_get_class(self->document, side));
    }
    self->job = job;
    self->on_demand = on_demand;
    self->ask_again = true;
    set_problem(self, NULL);
    tl_job_prepare_async(job, self, job_prepared);
    tl_document_refresh(self->document);
}

static void explain_on_demand(TlAnalyzer *self)
{
    const TlAnalysis *analysis = own_analysis(self);
    if (self->job != NULL) {
        self->ask_again = true;
        if (self->on_demand)
            g_cancellable_cancel(self->job->cancellable);
    } else if (analysis != NULL && is_classified(analysis) &&
               (side_is_wanting(self, 0) || side_is_wanting(self, 1))) {
        start_job(self, true);
    }
}

static void selection_changed(TlAnalyzer *self, guint what)
{
    if ((what & TL_CHANGE_CHOICE) && tl_document_is_restored(self->document))
        explain_on_demand(self);
}

static void take_entry(TlAnalyzer *self, const TlModelEntry *entry)
{
    g_autoptr(GError) error = NULL;
    g_free(self->location);
    self->location = g_strdup(entry->location);
    self->unfit = !tl_model_applies(entry->info, tl_document_get_recording(self->document), &error);
    set_problem(self, error);
    g_hash_table_remove_all(self->refusals);
}

static void suit_method(TlAnalyzer *self)
{
    const TlRecipe *recipe = tl_analyzer_get_entry(self)->info->recipe;
    TlSelection *selection = tl_document_get_selection(self->document);
    TlChoice choice = *tl_selection_get_choice(selection);
    if (!tl_recipe_check_method(recipe, choice.kinds[0], NULL)) {
        choice.kinds[0] = tl_recipe_usual_method(recipe);
        tl_selection_set_choice(selection, &choice);
    }
}

/* The command line may have stored another explanation than the one that is chosen. */
static bool choose_stored(TlAnalyzer *self, const TlAnalysis *analysis)
{
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(analysis);
    const size_t likeliest = tl_analysis_result(analysis).class_index;
    const TlExplanation *best = NULL;
    for (guint i = 0; i < explanations->len; i++)
        if (is_whole(explanations->pdata[i]) && (best == NULL || best->class_index != likeliest))
            best = explanations->pdata[i];
    if (best == NULL)
        return false;
    const int32_t class_index = best->class_index == likeliest ? -1 : (int32_t)best->class_index;
    TlSelection *selection = tl_document_get_selection(self->document);
    tl_selection_set_choice(selection, &(TlChoice){.kinds = {best->method.kind, TL_METHOD_LRP},
                                                   .classes = {class_index, -1},
                                                   .settings = best->method});
    return true;
}

static void choose_first_method(TlAnalyzer *self)
{
    const TlScene scene = tl_document_get_scene(self->document, 0);
    if (scene.explanation == NULL && scene.analysis != NULL && choose_stored(self, scene.analysis))
        return;
    const TlMethodKind usual = tl_recipe_usual_method(tl_analyzer_get_entry(self)->info->recipe);
    TlSelection *selection = tl_document_get_selection(self->document);
    TlChoice choice = *tl_selection_get_choice(selection);
    /* LRP is what a window starts with, before it knows the model. */
    if (scene.explanation == NULL && choice.kinds[0] == TL_METHOD_LRP && usual != TL_METHOD_LRP) {
        choice.kinds[0] = usual;
        tl_selection_set_choice(selection, &choice);
    }
    suit_method(self);
}

/* Once both the models and the stored results are known: the model of the result on show, else
 * its successor of the same name, else the preferred one, else the default. */
static void choose_first(TlAnalyzer *self)
{
    if (tl_analyzer_get_entry(self) != NULL || !tl_document_is_restored(self->document))
        return;
    const TlAnalysis *analysis = tl_document_get_analysis(self->document);
    const char *keys[] = {analysis != NULL ? analysis->model->hash : "",
                          analysis != NULL ? analysis->model->name : "",
                          tl_model_catalog_get_preferred(self->catalog),
                          tl_model_default_name(tl_document_get_recording(self->document))};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        const TlModelEntry *entry = tl_model_catalog_find(self->catalog, keys[i]);
        if (entry != NULL) {
            take_entry(self, entry);
            choose_first_method(self);
            select_a_segment(self);
            return;
        }
    }
}

static void catalog_changed(TlAnalyzer *self)
{
    g_autofree char *awaited = g_steal_pointer(&self->awaited);
    tl_document_refresh(self->document);
    if (awaited == NULL)
        return;
    tl_analyzer_choose(self, awaited);
    if (self->run_awaited)
        tl_analyzer_start(self);
}

TlAnalyzer *tl_analyzer_new(TlDocument *document, TlModelCatalog *catalog)
{
    TlAnalyzer *self = g_object_new(TL_TYPE_ANALYZER, NULL);
    self->document = g_object_ref(document);
    self->catalog = g_object_ref(catalog);
    tl_document_watch(document, 0, self, G_CALLBACK(choose_first));
    g_signal_connect_object(catalog, "changed", G_CALLBACK(catalog_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(tl_document_get_selection(document), "changed",
                            G_CALLBACK(selection_changed), self, G_CONNECT_SWAPPED);
    return self;
}

TlDocument *tl_analyzer_get_document(TlAnalyzer *self)
{
    return self->document;
}

TlModelCatalog *tl_analyzer_get_catalog(TlAnalyzer *self)
{
    return self->catalog;
}

void tl_analyzer_choose(TlAnalyzer *self, const char *key)
{
    const TlModelEntry *entry = tl_model_catalog_find(self->catalog, key);
    if (entry == NULL)
        return;
    TlAnalysis *analysis = tl_document_find_analysis(self->document, entry->info);
    if (entry == tl_analyzer_get_entry(self) &&
        analysis == tl_document_get_analysis(self->document))
        return;
    const TlModelEntry *last = tl_analyzer_get_entry(self);
    const TlMethodKind was_usual =
        last != NULL ? tl_recipe_usual_method(last->info->recipe) : TL_METHOD_LRP;
    tl_analyzer_cancel(self);
    take_entry(self, entry);
    tl_document_show_analysis(self->document, analysis);
    select_a_segment(self);

    /* Layers and classes are the model's own. */
    TlSelection *selection = tl_document_get_selection(self->document);
    TlChoice choice = *tl_selection_get_choice(selection);
    choice.settings = (TlMethod){0};
    if (tl_recipe_usual_method(entry->info->recipe) != was_usual)
        choice.kinds[0] = tl_recipe_usual_method(entry->info->recipe);
    choice.classes[0] = choice.classes[1] = -1;
    tl_selection_set_choice(selection, &choice);
}

void tl_analyzer_adopt(TlAnalyzer *self, const char *location, bool run)
{
    g_free(self->awaited);
    self->awaited = g_strdup(location);
    self->run_awaited = run;
    tl_model_catalog_reload(self->catalog);
}

const TlModelEntry *tl_analyzer_get_entry(TlAnalyzer *self)
{
    return self->location != NULL ? tl_model_catalog_find(self->catalog, self->location) : NULL;
}

void tl_analyzer_start(TlAnalyzer *self)
{
    const TlAnalyzerState state = tl_analyzer_get_state(self);
    if (state != TL_ANALYZER_READY && state != TL_ANALYZER_PAUSED)
        return;
    start_job(self, false);
    suit_method(self);
}

void tl_analyzer_cancel(TlAnalyzer *self)
{
    self->ask_again = false;
    if (self->job != NULL)
        g_cancellable_cancel(self->job->cancellable);
}

TlAnalyzerState tl_analyzer_get_state(TlAnalyzer *self)
{
    if (self->job != NULL)
        return TL_ANALYZER_RUNNING;
    if (tl_analyzer_get_entry(self) == NULL)
        return TL_ANALYZER_WAITING;
    if (self->unfit || tl_document_is_altered(self->document))
        return TL_ANALYZER_UNFIT;
    const TlAnalysis *analysis = own_analysis(self);
    if (analysis == NULL || tl_document_is_outdated(self->document) || side_is_from_zero(self, 0) ||
        side_is_from_zero(self, 1))
        return TL_ANALYZER_READY;
    if (!is_classified(analysis) || side_is_wanting(self, 0) || side_is_wanting(self, 1))
        return TL_ANALYZER_PAUSED;
    return TL_ANALYZER_DONE;
}

double tl_analyzer_get_fraction(TlAnalyzer *self)
{
    return self->job != NULL ? g_atomic_int_get(&self->job->permille) / 1000.0 : 0;
}

const char *tl_analyzer_get_problem(TlAnalyzer *self)
{
    return self->problem;
}

const char *tl_analyzer_get_refusal(TlAnalyzer *self, size_t side)
{
    const TlScene scene = tl_document_get_scene(self->document, side);
    if (scene.analysis == NULL || is_whole(scene.explanation) || self->location == NULL)
        return NULL;
    if (own_analysis(self) == NULL)
        return _("The model that gave this result is no longer installed, so no more can be "
                 "explained. Analyze again with a current model.");
    const TlMethod method =
        tl_selection_get_method(tl_document_get_selection(self->document), side);
    g_autofree char *key = method_key(&method);
    return g_hash_table_lookup(self->refusals, key);
}

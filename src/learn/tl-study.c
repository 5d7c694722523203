/* Sets up a study's experiments: the main one, the audit's controls and one for each channel. */
#include "tl-study.h"

#include "tl-card.h"
#include "tl-experiment.h"
#include "tl-model-methods.h"
#include "tl-random.h"

#include <glib/gstdio.h>

typedef JsonObject *(*Control)(TlExperiment experiment, const TlWatch *watch, GError **error);

/* A label that belongs to no one should be unpredictable; a score here means a leak. */
static JsonObject *run_shuffled(TlExperiment experiment, const TlWatch *watch, GError **error)
{
    const TlDataset *dataset = experiment.dataset;
    g_autofree size_t *donors = g_memdup2(dataset->people, dataset->n_people * sizeof(size_t));
    g_autofree size_t *labels = g_new0(size_t, dataset->cohort->n_people);
    TlRandom random = tl_random_stream(experiment.study->seed, 4);
    tl_random_shuffle(&random, donors, dataset->n_people);
    for (size_t i = 0; i < dataset->n_people; i++)
        labels[dataset->people[i]] = experiment.task.labels[donors[i]];
    experiment.task.labels = labels;
    return tl_experiment_run(&experiment, watch, error);
}

/* The recipe with nothing but 2 Hz around the mains, which comes from the room, not the brain. */
static TlRecipe *mains_recipe(const TlRecipe *recipe, GError **error)
{
    const double edges_hz[] = {recipe->mains_hz - 1, recipe->mains_hz + 1};
    g_autoptr(JsonObject) json = tl_recipe_copy_json(recipe);
    JsonObject *filter = tl_json_add_object(json, "filter");
    tl_json_set_number(filter, "high_pass_hz", edges_hz[0]);
    tl_json_set_number(filter, "low_pass_hz", edges_hz[1]);
    if (recipe->band_edges_hz != NULL) {
        /* As many bands as before, so that the layers still fit. */
        const size_t n_bands = recipe->axes.n_frequencies;
        JsonArray *edges =
            tl_json_add_array(tl_json_get_object(json, "representation", NULL), "band_edges_hz");
        for (size_t i = 0; i <= n_bands; i++)
            json_array_add_double_element(edges, edges_hz[0] + 2 * (double)i / (double)n_bands);
    }
    return tl_recipe_new(json, _("the mains band"), error);
}

static JsonObject *run_mains(TlExperiment experiment, const TlWatch *watch, GError **error)
{
    const TlDataset *whole = experiment.dataset;
    if (whole->recipe->mains_hz + 1 > 0.499 * whole->recipe->rate_hz)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("the recipe's rate is too low to hold the mains band"));
    if (whole->recipe->cycles != NULL)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("the recipe's wavelets do not reach the mains band"));
    g_autoptr(TlRecipe) recipe = mains_recipe(whole->recipe, error);
    const TlProgress quiet = {.cancellable = watch->progress.cancellable};
    g_autoptr(TlDataset) dataset =
        recipe != NULL
            ? tl_dataset_new(whole->cohort, recipe, whole->import, watch->n_threads, &quiet, error)
            : NULL;
    experiment.dataset = dataset;
    return dataset != NULL ? tl_experiment_run(&experiment, watch, error) : NULL;
}

static JsonObject *run_length(TlExperiment experiment, const TlWatch *watch, GError **error)
{
    experiment.by_length = true;
    return tl_experiment_run(&experiment, watch, error);
}

static JsonObject *run_group(TlExperiment experiment, const TlWatch *watch, GError **error)
{
    const TlDataset *dataset = experiment.dataset;
    const TlCohort *cohort = dataset->cohort;
    /* That split fails with the right words if the groups are unfit. */
    g_autoptr(TlSplit) groups =
        tl_split_new(dataset, &experiment.task, TL_SPLIT_GROUP, 0, 0, error);
    if (groups == NULL)
        return NULL;
    if (groups->n_folds > TL_MAX_CLASSES)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("there are more than %d groups"),
                            TL_MAX_CLASSES);
    const char *names[TL_MAX_CLASSES + 1] = {NULL};
    for (size_t i = 0; i < groups->n_folds; i++)
        names[i] = cohort->groups[groups->groups[i]];

    TlStudy study = *experiment.study;
    study.weight_by = NULL;
    experiment.study = &study;
    experiment.task = (TlTask){groups->folds, groups->n_folds, NULL};
    experiment.classes = names;
    experiment.positive = 0;
    return tl_experiment_run(&experiment, watch, error);
}

static const struct {
    const char *name;
    Control run;
    double cost; /* against the main experiment's */
} controls[] = {
    {"shuffled", run_shuffled, 1},
    {"mains", run_mains, 1},
    {"length", run_length, 0},
    {"group", run_group, 1},
};

/* Hands out consecutive shares of a study's progress. */
typedef struct {
    const TlWatch *whole;
    double total;
    double done;
    TlProgressPart part;
    TlWatch share;
} Schedule;

static const TlWatch *next_share(Schedule *schedule, double cost)
{
    schedule->share =
        tl_watch_part(&schedule->part, schedule->whole, schedule->done / schedule->total,
                      (schedule->done + cost) / schedule->total, NULL);
    schedule->done += cost;
    return &schedule->share;
}

JsonObject *tl_study_abridge(JsonObject *result)
{
    static const char *const dropped[] = {"people", "folds",    "relevance",
                                          "audit",  "channels", "cohort"};
    JsonObject *brief = tl_json_copy(result);
    for (size_t i = 0; i < G_N_ELEMENTS(dropped); i++)
        json_object_remove_member(brief, dropped[i]);
    g_autoptr(GList) keys = json_object_get_members(brief);
    for (const GList *key = keys; key != NULL; key = key->next) {
        JsonObject *level = tl_json_get_object(brief, key->data, NULL);
        if (level != NULL)
            json_object_remove_member(level, "roc");
    }
    return brief;
}

/* A control whose folds are not the study's own cannot run with one of them, so it is left to the
 * merge. */
static JsonObject *run_control(Control control, TlExperiment experiment, const TlWatch *watch,
                               GError **error)
{
    TlStudy study = *experiment.study;
    if (control == run_group && study.split != TL_SPLIT_PERSON) {
        study.split = TL_SPLIT_PERSON;
        study.n_folds = 0;
    }
    if (study.n_audit_folds > 0)
        study.n_folds = study.n_audit_folds;
    if (study.split != experiment.study->split || study.n_folds != experiment.study->n_folds) {
        if (study.mode == TL_STUDY_ONE_FOLD)
            return tl_fail_null(error, TL_ERROR_MISMATCH, _("it runs when the folds are merged"));
        study.mode = TL_STUDY_RUN;
    }
    experiment.study = &study;
    return control(experiment, watch, error);
}

static bool add_audit(JsonObject *audit, TlExperiment experiment, Schedule *schedule,
                      GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(controls); i++) {
        experiment.name = controls[i].name;
        experiment.title = tl_card_control_title(controls[i].name);
        g_autoptr(GError) cause = NULL;
        g_autoptr(JsonObject) result = run_control(controls[i].run, experiment,
                                                   next_share(schedule, controls[i].cost), &cause);
        if (result != NULL)
            json_object_set_object_member(audit, controls[i].name, tl_study_abridge(result));
        else if (g_error_matches(cause, TL_ERROR, TL_ERROR_MISMATCH))
            tl_json_set_string(tl_json_add_object(audit, controls[i].name), "skipped",
                               g_str_has_prefix(cause->message, experiment.dataset->cohort->path)
                                   ? cause->message + strlen(experiment.dataset->cohort->path) + 2
                                   : cause->message);
        else
            return tl_check(error, g_steal_pointer(&cause), NULL);
    }
    return true;
}

/* The other channels are blanked rather than removed, so that the recipe's layers still fit. */
static bool add_channels(JsonArray *list, TlExperiment experiment, Schedule *schedule,
                         GError **error)
{
    TlDataset *whole = experiment.dataset;
    g_autoptr(TlRecipe) recipe = tl_recipe_change(
        whole->recipe, (const char *const[]){"training.keep_channels=0", NULL}, error);
    if (recipe == NULL)
        return false;
    g_autofree int32_t *channels = g_new(int32_t, recipe->n_channels);
    for (size_t alone = 0; alone < recipe->n_channels; alone++) {
        for (size_t i = 0; i < recipe->n_channels; i++)
            channels[i] = i == alone ? (int32_t)i : -1;
        const TlWatch *watch = next_share(schedule, 1);
        const TlProgress quiet = {.cancellable = watch->progress.cancellable};
        g_autoptr(TlDataset) dataset =
            tl_dataset_derive(whole, recipe, channels, watch->n_threads, &quiet, error);
        g_autofree char *name = g_strdup_printf("channel%zu", alone);
        experiment.dataset = dataset;
        experiment.name = name;
        experiment.title = recipe->channels[alone];
        g_autoptr(JsonObject) result =
            dataset != NULL ? tl_experiment_run(&experiment, watch, error) : NULL;
        if (result == NULL)
            return false;
        JsonObject *item = tl_study_abridge(result);
        tl_json_set_string(item, "label", recipe->channels[alone]);
        json_array_add_object_element(list, item);
    }
    return true;
}

size_t *tl_study_labels(const TlDataset *dataset, GError **error)
{
    const TlCohort *cohort = dataset->cohort;
    bool present[TL_MAX_CLASSES] = {false};
    for (size_t i = 0; i < dataset->n_people; i++)
        present[cohort->people[dataset->people[i]].label] = true;
    for (size_t k = 0; k < cohort->n_classes; k++)
        if (!present[k])
            return tl_fail_null(error, TL_ERROR_MISMATCH,
                                _("%s: no recording of class %s can be used"), cohort->path,
                                cohort->classes[k]);
    size_t *labels = g_new(size_t, cohort->n_people);
    for (size_t person = 0; person < cohort->n_people; person++)
        labels[person] = cohort->people[person].label;
    return labels;
}

JsonObject *tl_study_run(TlDataset *dataset, const TlStudy *study, const TlWatch *watch,
                         GError **error)
{
    const TlCohort *cohort = dataset->cohort;
    g_autofree size_t *labels = tl_study_labels(dataset, error);
    g_autoptr(GPtrArray) fold_paths = g_ptr_array_new_with_free_func(g_free);
    const TlMethod suitable = {.kind = tl_recipe_usual_method(dataset->recipe)};
    TlExperiment experiment = {
        .study = study,
        .dataset = dataset,
        .name = "main",
        .title = tl_split_title(study->split),
        .task = {labels, cohort->n_classes, NULL},
        .classes = (const char *const *)cohort->classes,
        .explain = study->explain_suitably ? &suitable : study->explain,
        .fold_paths = fold_paths,
    };
    if (labels == NULL ||
        !tl_cohort_positive_class(cohort, study->positive, &experiment.positive, error))
        return NULL;
    /* The controls deal their own folds, and so would see it. */
    if (study->audit && study->sets_aside)
        return tl_fail_null(error, TL_ERROR_USAGE,
                            _("the audit needs the whole cohort, so no fold can be set aside"));
    if (experiment.explain != NULL && study->split == TL_SPLIT_SEGMENT)
        return tl_fail_null(
            error, TL_ERROR_USAGE,
            _("explaining a cohort needs held-out people, which a split by segment lacks"));
    if (experiment.explain != NULL &&
        !tl_recipe_check_method(dataset->recipe, experiment.explain->kind, error))
        return NULL;
    Schedule schedule = {.whole = watch, .total = tl_study_cost(dataset, study)};
    g_autoptr(JsonObject) result = tl_experiment_run(&experiment, next_share(&schedule, 1), error);
    experiment.explain = NULL;
    if (result == NULL ||
        (study->audit &&
         !add_audit(tl_json_add_object(result, "audit"), experiment, &schedule, error)) ||
        (study->each_channel &&
         !add_channels(tl_json_add_array(result, "channels"), experiment, &schedule, error)))
        return NULL;
    json_object_set_object_member(result, "cohort", tl_dataset_describe(dataset));

    const bool kept = study->work_folder != NULL || study->mode == TL_STUDY_ONE_FOLD;
    for (size_t i = 0; i < fold_paths->len && !kept; i++)
        if (study->spent_folds != NULL)
            g_ptr_array_add(study->spent_folds, g_strdup(fold_paths->pdata[i]));
        else
            g_unlink(fold_paths->pdata[i]);
    return g_steal_pointer(&result);
}

double tl_study_cost(const TlDataset *dataset, const TlStudy *study)
{
    double cost = 1 + (study->each_channel ? (double)dataset->recipe->n_channels : 0);
    for (size_t i = 0; i < G_N_ELEMENTS(controls) && study->audit; i++)
        cost += controls[i].cost;
    return cost;
}

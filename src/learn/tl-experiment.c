/* Runs an experiment's folds, keeping each on disk under a key of all that it depends on. */
#include "tl-experiment.h"

#include "tl-familiarity.h"
#include "tl-input-file.h"
#include "tl-logistic.h"
#include "tl-model-methods.h"
#include "tl-output-file.h"
#include "tl-propensity.h"
#include "tl-random.h"

#include <math.h>

#define FORMAT "tracelight-fold"
#define VERSION 1
#define MAX_FOLD_BYTES (1U << 30)

static void predict_from_length(const TlExperiment *experiment, const GArray *training,
                                const GArray *test, float *logits)
{
    const TlDataset *dataset = experiment->dataset;
    const TlCohort *cohort = dataset->cohort;
    g_autofree double *lengths_s = g_new0(double, cohort->n_people);
    for (size_t i = 0; i < cohort->n_files; i++)
        if (dataset->files[i].n_samples > 0)
            lengths_s[cohort->files[i].person] += dataset->files[i].duration_s;

    g_autofree double *values = g_new(double, cohort->n_people);
    g_autofree size_t *labels = g_new(size_t, cohort->n_people);
    g_autofree bool *seen = g_new0(bool, cohort->n_people);
    size_t count = 0;
    for (size_t i = 0; i < training->len; i++) {
        const size_t person = dataset->samples[g_array_index(training, size_t, i)].person;
        if (seen[person])
            continue;
        seen[person] = true;
        values[count] = log(lengths_s[person]);
        labels[count++] = experiment->task.labels[person];
    }
    const TlLogistic model = tl_logistic_fit(values, labels, count, experiment->task.n_classes);
    for (size_t i = 0; i < test->len; i++)
        tl_logistic_logits(&model,
                           log(lengths_s[dataset->samples[g_array_index(test, size_t, i)].person]),
                           logits + i * model.n_classes);
}

static void describe_fit(JsonObject *json, const TlFit *fit, const GArray *test)
{
    const TlDataset *dataset = fit->dataset;
    JsonArray *losses = tl_json_add_array(json, "loss");
    JsonArray *validation_losses = tl_json_add_array(json, "validation_loss");
    for (size_t i = 0; i < fit->history->len; i++) {
        const TlPass *pass = &g_array_index(fit->history, TlPass, i);
        json_array_add_double_element(losses, pass->loss);
        if (isfinite(pass->validation_loss))
            json_array_add_double_element(validation_losses, pass->validation_loss);
    }
    if (fit->channel_map != NULL)
        tl_json_set_strings(json, "channels", (const char *const *)dataset->recipe->channels);

    JsonArray *unfamiliar = tl_json_add_array(json, "unfamiliar");
    for (size_t i = 0; i < test->len && fit->fitted->familiarity != NULL; i++) {
        const size_t index = g_array_index(test, size_t, i);
        const TlSample *sample = &dataset->samples[index];
        const TlDatasetFile *file = &dataset->files[sample->file];
        if (index == file->first_sample &&
            !tl_familiarity_accepts(fit->fitted->familiarity, file->profile))
            json_array_add_int_element(unfamiliar, (int64_t)sample->person);
    }
}

static bool train_and_test(const TlExperiment *experiment, const TlTask *task, size_t fold,
                           const GArray *training, const GArray *test, float *logits,
                           JsonObject *json, const TlWatch *watch, GError **error)
{
    TlRandom random = tl_random_stream(experiment->study->seed, 100 + fold);
    TlProgressPart part;
    /* LRP is one pass for each segment, but the other usual methods are dozens or hundreds. */
    const bool slow =
        experiment->explain != NULL && experiment->explain->kind >= TL_METHOD_INTEGRATED_GRADIENTS;
    const double tested = slow ? 0.4 : experiment->explain != NULL ? 0.98 : 1;
    TlWatch share = tl_watch_part(&part, watch, 0, 0.95 * tested, NULL);
    g_autoptr(TlFit) fit = tl_fit_new(experiment->dataset, task, (const void *)training->data,
                                      training->len, tl_random_next(&random), &share, error);
    if (fit == NULL ||
        !tl_fit_predict(fit, (const void *)test->data, test->len, logits, watch->n_threads,
                        tl_progress_part(&part, &watch->progress, 0.95 * tested, tested, NULL),
                        error))
        return false;
    describe_fit(json, fit, test);
    if (experiment->explain == NULL)
        return true;
    share = tl_watch_part(&part, watch, tested, 1, NULL);
    JsonArray *relevance = tl_fold_explain(experiment, fit, test, &share, error);
    if (relevance != NULL)
        json_object_set_array_member(json, "relevance", relevance);
    return relevance != NULL;
}

static bool check_classes(const TlExperiment *experiment, const TlSplit *split, size_t fold,
                          const GArray *training, GError **error)
{
    bool present[TL_MAX_CLASSES] = {false};
    for (size_t i = 0; i < training->len; i++)
        present[experiment->task.labels
                    [experiment->dataset->samples[g_array_index(training, size_t, i)].person]] =
            true;
    for (size_t k = 0; k < experiment->task.n_classes; k++)
        if (!present[k]) {
            g_autofree char *name = tl_split_fold_name(split, fold);
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: holding out fold “%s” leaves no one of class %s to train on"),
                           experiment->dataset->cohort->path, name, experiment->classes[k]);
        }
    return true;
}

static JsonObject *run_fold(const TlExperiment *experiment, const TlSplit *split, size_t fold,
                            const TlWatch *watch, GError **error)
{
    g_autoptr(GArray) training = tl_split_training(split, fold);
    g_autoptr(GArray) test = tl_split_test(split, fold);
    g_autoptr(JsonObject) json = tl_json_new_document(FORMAT, VERSION);
    TlTask task = experiment->task;
    g_autofree double *weights = NULL;
    if (experiment->study->weight_by != NULL) {
        task.weights = weights = tl_propensity_weights(
            experiment->dataset, &task, experiment->study->weight_by, training, error);
        if (weights == NULL)
            return NULL;
        tl_json_set_numbers(json, "weights", weights, experiment->dataset->cohort->n_people);
    }

    const size_t n_logits = test->len * task.n_classes;
    g_autofree float *logits = g_new0(float, n_logits);
    if (experiment->by_length)
        predict_from_length(experiment, training, test, logits);
    else if (!train_and_test(experiment, &task, fold, training, test, logits, json, watch, error))
        return NULL;
    JsonArray *list = tl_json_add_array(json, "logits");
    for (size_t i = 0; i < n_logits; i++) {
        if (!isfinite(logits[i]))
            return tl_fail_null(error, TL_ERROR_MISMATCH,
                                _("%s: the network gives numbers that are not finite"),
                                experiment->dataset->recipe->name);
        json_array_add_double_element(list, logits[i]);
    }
    return g_steal_pointer(&json);
}

static char *experiment_key(const TlExperiment *experiment, const TlSplit *split)
{
    const TlStudy *study = experiment->study;
    const TlDataset *dataset = experiment->dataset;
    const TlCohort *cohort = dataset->cohort;
    g_autoptr(JsonObject) import = tl_import_settings_to_json(dataset->import);
    g_autofree char *import_text = tl_json_to_string(import, false);
    g_autofree char *recipe_text = tl_json_to_string(dataset->recipe->json, false);
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, TL_VERSION " %s %s %s %d %zu %" G_GUINT64_FORMAT, experiment->name,
                    recipe_text, import_text, study->split, split->n_folds, study->seed);
    if (study->sets_aside)
        g_string_append_printf(text, " without %zu ", study->aside);
    size_t column = 0;
    const bool weighted =
        study->weight_by != NULL && tl_cohort_find_column(cohort, study->weight_by, &column, NULL);
    g_string_append(text, study->weight_by != NULL ? study->weight_by : "");
    for (size_t i = 0; i < cohort->n_files; i++) {
        const size_t person = cohort->files[i].person;
        g_string_append_printf(text, "\n%s %zu %zu %zu %d %s",
                               dataset->files[i].n_samples > 0 ? dataset->files[i].mark : "",
                               dataset->files[i].n_samples, person, experiment->task.labels[person],
                               cohort->people[person].group,
                               weighted ? cohort->people[person].cells[column] : "");
    }
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text->str, -1);
}

/* Everything that a kept fold's explanation depends on; NULL if none is wanted. */
static char *method_key(const TlExperiment *experiment)
{
    const TlMethod *method = experiment->explain;
    if (method == NULL)
        return NULL;
    return g_strjoin(" ", tl_method_name(method->kind), method->layer, method->rules,
                     tl_recipe_start_mark(experiment->dataset->recipe, method->kind), NULL);
}

/* NULL if the file is missing, damaged or lacks the explanation that is wanted. */
static JsonObject *load_fold(const TlExperiment *experiment, const TlSplit *split, size_t fold,
                             const char *path)
{
    g_autoptr(GBytes) bytes = tl_read_file(path, MAX_FOLD_BYTES, NULL);
    g_autoptr(JsonObject) json = bytes != NULL
                                     ? tl_json_parse(g_bytes_get_data(bytes, NULL),
                                                     (gssize)g_bytes_get_size(bytes), path, NULL)
                                     : NULL;
    if (!tl_json_check_document(json, FORMAT, VERSION, NULL))
        return NULL;
    g_autoptr(GArray) test = tl_split_test(split, fold);
    size_t n_logits = 0;
    size_t n_weights = 0;
    g_free(tl_json_dup_numbers(json, "logits", &n_logits, NULL));
    g_free(tl_json_dup_numbers(json, "weights", &n_weights, NULL));
    g_autofree char *method = method_key(experiment);
    const bool whole =
        n_logits == test->len * experiment->task.n_classes &&
        n_weights ==
            (experiment->study->weight_by != NULL ? experiment->dataset->cohort->n_people : 0) &&
        (method == NULL || strcmp(tl_json_get_string(json, "method", "", NULL), method) == 0);
    return whole ? g_steal_pointer(&json) : NULL;
}

static bool save_fold(const TlExperiment *experiment, JsonObject *json, const char *path,
                      GError **error)
{
    g_autofree char *method = method_key(experiment);
    tl_json_set_string(json, "method", method);
    g_autofree char *text = tl_json_to_string(json, false);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    /* A cache that cannot be written only costs the chance to resume. */
    const TlStudy *study = experiment->study;
    const bool needed = study->work_folder != NULL || study->mode == TL_STUDY_ONE_FOLD;
    return tl_write_file(path, text, strlen(text), needed ? error : NULL) || !needed;
}

static JsonObject *obtain_fold(const TlExperiment *experiment, const TlSplit *split, size_t fold,
                               const char *key, const TlWatch *watch, GError **error)
{
    const TlStudy *study = experiment->study;
    g_autofree char *folder =
        study->work_folder != NULL
            ? g_strdup(study->work_folder)
            : g_build_filename(g_get_user_cache_dir(), "tracelight", "folds", NULL);
    char *path = g_strdup_printf("%s/%s-%.16s-%zu.json", folder, experiment->name, key, fold);
    g_ptr_array_add(experiment->fold_paths, path);
    g_autoptr(JsonObject) json = load_fold(experiment, split, fold, path);
    if (json != NULL)
        return g_steal_pointer(&json);
    if (study->mode == TL_STUDY_MERGE)
        return tl_fail_null(error, TL_ERROR_INCOMPLETE,
                            _("%s: fold %zu of %zu is missing there; run it with --fold %zu and "
                              "the same options"),
                            folder, fold, split->n_folds, fold);
    json = run_fold(experiment, split, fold, watch, error);
    return json != NULL && save_fold(experiment, json, path, error) ? g_steal_pointer(&json) : NULL;
}

JsonObject *tl_experiment_run(const TlExperiment *experiment, const TlWatch *watch, GError **error)
{
    const TlStudy *study = experiment->study;
    g_autoptr(TlSplit) split = tl_split_new(experiment->dataset, &experiment->task, study->split,
                                            study->n_folds, study->seed, error);
    if (split == NULL || (study->sets_aside && !tl_split_set_aside(split, study->aside, error)))
        return NULL;
    const bool alone = study->mode == TL_STUDY_ONE_FOLD;
    if (alone && study->fold >= split->n_folds)
        return tl_fail_null(error, TL_ERROR_USAGE, _("the folds are numbered 0 to %zu"),
                            split->n_folds - 1);
    const size_t first = alone ? study->fold : 0;
    const size_t count = alone ? 1 : split->n_folds;
    for (size_t fold = 0; fold < (study->split == TL_SPLIT_PAIR ? 1 : split->n_folds); fold++) {
        g_autoptr(GArray) training = tl_split_training(split, fold);
        if (!check_classes(experiment, split, fold, training, error))
            return NULL;
    }

    g_autofree char *key = experiment_key(experiment, split);
    g_autofree char *title = study->stage_lead != NULL
                                 ? g_strconcat(study->stage_lead, " · ", experiment->title, NULL)
                                 : g_strdup(experiment->title);
    g_autoptr(GPtrArray) folds = g_ptr_array_new_with_free_func((GDestroyNotify)json_object_unref);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *stage =
            g_strdup_printf(_("%s: fold %zu of %zu"), title, first + i + 1, split->n_folds);
        TlProgressPart part;
        const TlWatch share = tl_watch_part(&part, watch, (double)i / (double)count,
                                            (double)(i + 1) / (double)count, stage);
        JsonObject *fold = obtain_fold(experiment, split, first + i, key, &share, error);
        if (fold == NULL)
            return NULL;
        g_ptr_array_add(folds, fold);
    }
    JsonObject *result = tl_folds_score(experiment, split, folds, first);
    if (experiment->explain != NULL)
        json_object_set_object_member(result, "relevance",
                                      tl_folds_join_relevance(experiment, folds));
    return result;
}

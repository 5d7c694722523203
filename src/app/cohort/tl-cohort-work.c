/* Runs on other threads, and knows no widget. */
#include "tl-cohort-work.h"

#include "tl-comparison.h"

#include "tl-typed.h"

/* So many recordings, spread over the cohort, stand for all when deciding whether to ask. */
#define N_PROBES 9

bool tl_cohort_opening_work(void *data, const TlProgress *progress, GError **error)
{
    TlCohortOpening *opening = data;
    const TlCohort *cohort = opening->cohort = tl_cohort_open(opening->path, error);
    if (cohort == NULL)
        return false;
    const size_t n_probes = MIN(cohort->n_files, N_PROBES);
    size_t n_opened = 0;
    size_t n_unreadable = 0;
    for (size_t i = 0; i < n_probes; i++) {
        if (!tl_progress_step(progress, 0, NULL, error))
            return false;
        g_autoptr(TlRecording) recording =
            tl_recording_open_quick(cohort->files[i * cohort->n_files / n_probes].path, NULL, NULL);
        if (recording == NULL)
            continue;
        n_opened++;
        n_unreadable += (recording->missing & ~(uint32_t)TL_MISSING_UNIT) != 0;
        if (recording->missing != 0 && opening->incomplete == NULL)
            opening->incomplete = g_steal_pointer(&recording);
    }
    opening->must_ask = 2 * n_unreadable > n_opened;
    return true;
}

void tl_cohort_opening_free(void *data)
{
    g_autofree TlCohortOpening *opening = data;
    g_free(opening->path);
    g_clear_pointer(&opening->cohort, tl_cohort_unref);
    g_clear_pointer(&opening->incomplete, tl_recording_unref);
}

bool tl_cohort_reading_work(void *data, const TlProgress *progress, GError **error)
{
    TlCohortReading *reading = data;
    const TlWatch watch = tl_run_log_watch(reading->log, progress->cancellable);
    reading->dataset = tl_dataset_new(reading->cohort, reading->recipe, reading->import,
                                      watch.n_threads, &watch.progress, error);
    return reading->dataset != NULL;
}

void tl_cohort_reading_free(void *data)
{
    g_autofree TlCohortReading *reading = data;
    tl_cohort_unref(reading->cohort);
    tl_recipe_unref(reading->recipe);
    g_clear_pointer(&reading->import, tl_import_settings_free);
    tl_run_log_unref(reading->log);
    g_clear_pointer(&reading->dataset, tl_dataset_unref);
}

/* Training settings leave the segments as they are, so the recordings need not be read again. */
static TlDataset *apply_changes(const TlCohortRun *run, const TlWatch *watch, GError **error)
{
    if (run->changes[0] == NULL)
        return tl_dataset_ref(run->dataset);
    g_autoptr(TlRecipe) recipe =
        tl_recipe_change(run->dataset->recipe, (const char *const *)run->changes, error);
    if (recipe == NULL)
        return NULL;
    const TlProgress quiet = {.cancellable = watch->progress.cancellable};
    return tl_dataset_derive(run->dataset, recipe, NULL, watch->n_threads, &quiet, error);
}

static void add_word(GString *command, const char *lead, const char *word)
{
    if (word == NULL)
        return;
    g_autofree char *quoted = g_shell_quote(word);
    g_string_append_printf(command, "%s %s", lead, quoted);
}

/* The command line that makes the same model. It leaves out folders, which can name people. */
static char *equivalent_command(const TlCohortRun *run)
{
    const TlImportSettings *import = run->dataset->import;
    g_autofree char *cohort = g_filename_display_basename(run->dataset->cohort->path);
    g_autofree char *rate = import->rate_hz > 0 ? tl_typed_from_number(import->rate_hz) : NULL;
    g_autofree char *labels = import->labels != NULL ? g_strjoinv(",", import->labels) : NULL;
    GString *command = g_string_new(NULL);
    add_word(command, "tracelight-cli train", cohort);
    add_word(command, " --recipe", run->dataset->recipe->name);
    for (size_t i = 0; run->changes[i] != NULL; i++)
        add_word(command, " --set", run->changes[i]);
    add_word(command, " --rate", rate);
    add_word(command, " --labels", labels);
    add_word(command, " --unit", import->unit);
    add_word(command, " --variable", import->variable);
    add_word(command, " --weight-by", run->weight_by);
    g_string_append_printf(command, " --seed %" G_GUINT64_FORMAT, run->study.seed);
    if (run->evaluate_first)
        g_string_append_printf(command, " --folds %zu %s", run->study.n_folds,
                               run->study.audit ? "--audit" : "--evaluate");
    return g_string_free(command, FALSE);
}

static JsonObject *compare(const TlCohortRun *run, TlDataset *first, const TlWatch *watch,
                           GError **error)
{
    g_autoptr(GPtrArray) datasets =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_dataset_unref);
    g_ptr_array_add(datasets, tl_dataset_ref(first));
    for (size_t i = 0; i < run->rivals->len; i++) {
        TlRecipe *recipe = run->rivals->pdata[i];
        g_autofree char *stage = g_strdup_printf(_("Reading the cohort for %s"), recipe->name);
        TlProgressPart part;
        GError *cause = NULL;
        TlDataset *dataset =
            tl_dataset_new(first->cohort, recipe, first->import, watch->n_threads,
                           tl_progress_part(&part, &watch->progress, 0, 0, stage), &cause);
        if (!tl_check(error, cause, recipe->name))
            return NULL;
        g_ptr_array_add(datasets, dataset);
    }
    return tl_comparison_run(datasets, &run->study, watch, error);
}

bool tl_cohort_run_work(void *data, const TlProgress *progress, GError **error)
{
    TlCohortRun *run = data;
    const TlWatch watch = tl_run_log_watch(run->log, progress->cancellable);
    g_autoptr(TlDataset) dataset = apply_changes(run, &watch, error);
    if (dataset == NULL)
        return false;
    run->study.weight_by = run->weight_by;
    if (run->rivals->len > 0) {
        run->comparison = compare(run, dataset, &watch, error);
        return run->comparison != NULL;
    }
    if (run->model_name == NULL) {
        run->result = tl_study_run(dataset, &run->study, &watch, error);
        return run->result != NULL;
    }
    g_autofree char *command = equivalent_command(run);
    const TlTrain options = {
        .name = run->model_name,
        .command = command,
        .evaluate = run->evaluate_first,
        .study = run->study,
    };
    run->model = tl_train(dataset, &options, &watch, &run->result, error);
    return run->model != NULL;
}

void tl_cohort_run_free(void *data)
{
    g_autofree TlCohortRun *run = data;
    tl_dataset_unref(run->dataset);
    g_strfreev(run->changes);
    g_ptr_array_unref(run->rivals);
    g_clear_pointer(&run->comparison, json_object_unref);
    g_free(run->weight_by);
    g_free(run->model_name);
    tl_run_log_unref(run->log);
    g_clear_pointer(&run->result, json_object_unref);
    g_clear_pointer(&run->model, tl_model_unref);
}

/* Gathers the standardised pictures into a table, reduces it, and hands it to a learner. */
#include "tl-classical.h"

#include "tl-bayes.h"
#include "tl-inputs.h"
#include "tl-model-info.h"
#include "tl-parallel.h"
#include "tl-passes.h"
#include "tl-reduction.h"
#include "tl-stack.h"
#include "tl-svm.h"

#include <math.h>

#define MAX_TABLE_VALUES ((size_t)1 << 28)

typedef struct {
    TlInputs *inputs;
    const GArray *samples;
    TlVectors *table;
} Gathering;

bool tl_classical_applies(const TlRecipe *recipe)
{
    const TlClassical *classical = &recipe->classical;
    return classical->kind != TL_CLASSIFIER_LAYERS || classical->variance > 0 ||
           classical->smote_neighbours > 0;
}

static bool gather_row(size_t row, int32_t worker, void *user_data, GError **error)
{
    const Gathering *gathering = user_data;
    const float *values =
        tl_inputs_get(gathering->inputs, worker, g_array_index(gathering->samples, size_t, row),
                      tl_vectors_row(gathering->table, row), error);
    for (size_t i = 0; values != NULL && i < gathering->table->n_columns; i++)
        if (!isfinite(values[i]))
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("a segment gives numbers that are not finite"));
    return values != NULL;
}

static TlVectors *gather(const TlFit *fit, const TlTask *task, const GArray *samples,
                         const TlWatch *watch, GError **error)
{
    const size_t width = tl_recipe_input_size(fit->dataset->recipe);
    if (samples->len > MAX_TABLE_VALUES / width)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("%u segments of %zu values are too many to hold in memory; set "
                              "“segments_per_person”"),
                            samples->len, width);
    g_autoptr(TlVectors) table = tl_vectors_new(samples->len, width, task->n_classes);
    for (size_t i = 0; i < samples->len; i++) {
        const size_t person = fit->dataset->samples[g_array_index(samples, size_t, i)].person;
        table->cases[i] = (TlCase){task->labels[person], person,
                                   task->weights != NULL ? task->weights[person] : 1};
    }
    g_autoptr(TlInputs) inputs = tl_inputs_new(fit->dataset, fit->fitted);
    const TlProgress quiet = {.cancellable = watch->progress.cancellable};
    return tl_parallel_try(samples->len, watch->n_threads, gather_row,
                           &(Gathering){inputs, samples, table}, &quiet, NULL, error)
               ? g_steal_pointer(&table)
               : NULL;
}

static TlProjection *fit_projection(const TlClassical *settings, const TlVectors *table,
                                    GCancellable *cancellable, GError **error)
{
    TlProjection *projection = tl_pca_fit(table, settings->variance, cancellable, error);
    if (projection == NULL || settings->chi_square_share == 0)
        return projection;
    g_autoptr(TlVectors) components = tl_projection_apply(projection, table);
    g_autofree double *scores = tl_chi_square_scores(components);
    const double count = round(settings->chi_square_share * (double)projection->n_components);
    tl_projection_keep_best(projection, scores, (size_t)MAX(count, 1));
    return projection;
}

/* Replaces the table by its components, and returns the network that computes those. */
static TlNetwork *reduce(TlFit *fit, TlVectors **table, GCancellable *cancellable, GError **error)
{
    const TlClassical *settings = &fit->dataset->recipe->classical;
    if (settings->variance == 0)
        return tl_projection_to_network(NULL, &fit->layout.shape, error);
    g_autoptr(TlProjection) projection = fit_projection(settings, *table, cancellable, error);
    if (projection == NULL)
        return NULL;
    fit->n_components = projection->n_components;
    g_autoptr(TlVectors) whole = *table;
    *table = tl_projection_apply(projection, whole);
    return tl_projection_to_network(projection, &fit->layout.shape, error);
}

/* Components reach the layers as a sequence with one channel. */
static TlNetwork *train_layers(TlFit *fit, const TlTask *task, const GArray *samples,
                               const TlReduced *reduced, uint64_t seed, const TlWatch *watch,
                               GError **error)
{
    const TlShape input = fit->dataset->recipe->classical.variance > 0
                              ? (TlShape){2, {1, (int64_t)reduced->table->n_columns}}
                              : fit->layout.shape;
    return tl_passes_run(fit, task, &input, samples, reduced, seed, watch, error)
               ? g_steal_pointer(&fit->network)
               : NULL;
}

static TlNetwork *train_behind(TlFit *fit, const TlTask *task, const GArray *samples,
                               const TlReduced *reduced, uint64_t seed, const TlWatch *watch,
                               GError **error)
{
    const TlRecipe *recipe = fit->dataset->recipe;
    const TlClassical *settings = &recipe->classical;
    const TlBalance balance = {settings->smote_neighbours, recipe->training.class_weights};
    if (settings->kind == TL_CLASSIFIER_STACK)
        return tl_stack_fit(reduced->table, balance, seed, watch->n_threads, &watch->progress,
                            error);
    g_autoptr(TlVectors) balanced =
        tl_vectors_balance(reduced->table, balance, seed, watch->progress.cancellable, error);
    if (balanced == NULL)
        return NULL;
    if (settings->kind == TL_CLASSIFIER_NAIVE_BAYES)
        return tl_bayes_fit(balanced, error);
    if (settings->kind == TL_CLASSIFIER_SVM)
        return tl_svm_fit(balanced,
                          &(TlSvmOptions){settings->c, settings->gamma, TL_SVM_KERNEL_BYTES}, seed,
                          watch->n_threads, &watch->progress, error);
    return train_layers(fit, task, samples, &(TlReduced){reduced->front, balanced}, seed, watch,
                        error);
}

static bool check_classes(const TlVectors *table, GError **error)
{
    bool present[TL_MAX_CLASSES] = {false};
    for (size_t i = 0; i < table->n_rows; i++)
        present[table->cases[i].label] = true;
    for (size_t k = 0; k < table->n_classes; k++)
        if (!present[k])
            return tl_fail(error, TL_ERROR_MISMATCH, _("a class has no segment to train on"));
    return true;
}

static TlNetwork *fit_whole(TlFit *fit, const TlTask *task, const GArray *samples, uint64_t seed,
                            const TlWatch *watch, GError **error)
{
    if (!tl_progress_step(&watch->progress, 0, _("Training"), error))
        return NULL;
    g_autoptr(TlVectors) table = gather(fit, task, samples, watch, error);
    if (table == NULL || !check_classes(table, error))
        return NULL;
    g_autoptr(TlNetwork) front = reduce(fit, &table, watch->progress.cancellable, error);
    g_autoptr(TlNetwork) back =
        front != NULL
            ? train_behind(fit, task, samples, &(TlReduced){front, table}, seed, watch, error)
            : NULL;
    return back != NULL ? tl_network_chain(front, back, error) : NULL;
}

bool tl_classical_fit(TlFit *fit, const TlTask *task, const GArray *samples, uint64_t seed,
                      const TlWatch *watch, GError **error)
{
    const char *name = fit->dataset->recipe->name;
    GError *cause = NULL;
    TlNetwork *network = fit_whole(fit, task, samples, seed, watch, &cause);
    if (network != NULL)
        fit->network = network;
    /* The passes name the recipe themselves. */
    return tl_check(error, cause,
                    cause != NULL && g_str_has_prefix(cause->message, name) ? NULL : name);
}

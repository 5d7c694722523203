/* Holds out validation people, fits the input's statistics, trains, and selects channels. */
#include "tl-fit.h"

#include "tl-classical.h"
#include "tl-familiarity.h"
#include "tl-inputs.h"
#include "tl-model-methods.h"
#include "tl-parallel.h"
#include "tl-passes.h"
#include "tl-runner.h"

#include <math.h>

/* Enough for the ranking of channels to settle. */
#define MAX_SELECTION_SAMPLES 512

typedef struct {
    const TlFit *fit;
    const size_t *samples;
    size_t n_samples;
    size_t batch;
    float *logits;
    TlInputs *inputs;
    TlRunner *runners[TL_MAX_THREADS];
    float *batches[TL_MAX_THREADS];
} Prediction;

TlWatch tl_watch_part(TlProgressPart *part, const TlWatch *whole, double from, double to,
                      const char *stage)
{
    TlWatch watch = *whole;
    watch.progress = *tl_progress_part(part, &whole->progress, from, to, stage);
    return watch;
}

bool tl_trains_in_passes(const TlRecipe *recipe)
{
    return recipe->classical.kind == TL_CLASSIFIER_LAYERS;
}

/* Whole people, a share of each class, and never a class's last. */
static GArray *hold_out_validation(TlFit *fit, const TlTask *task, const size_t *samples,
                                   size_t n_samples, uint64_t seed)
{
    const TlDataset *dataset = fit->dataset;
    const double share =
        tl_trains_in_passes(dataset->recipe) ? dataset->recipe->training.validation_share : 0;
    const size_t n_people = dataset->cohort->n_people;
    g_autofree bool *present = g_new0(bool, n_people);
    g_autofree bool *held_out = g_new0(bool, n_people);
    g_autofree size_t *members = g_new(size_t, n_people);
    for (size_t i = 0; i < n_samples; i++)
        present[dataset->samples[samples[i]].person] = true;
    TlRandom random = tl_random_stream(seed, 2);
    for (size_t k = 0; k < task->n_classes && share > 0; k++) {
        size_t count = 0;
        for (size_t person = 0; person < n_people; person++)
            if (present[person] && task->labels[person] == k)
                members[count++] = person;
        tl_random_shuffle(&random, members, count);
        for (size_t i = 0; i + 1 < count && (double)i < MAX(round(share * (double)count), 1); i++)
            held_out[members[i]] = true;
    }
    GArray *training = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < n_samples; i++)
        g_array_append_val(
            held_out[dataset->samples[samples[i]].person] ? fit->validation : training, samples[i]);
    return training;
}

static bool fit_standardisation(TlFit *fit, const GArray *samples, GError **error)
{
    const size_t size = tl_recipe_input_size(fit->dataset->recipe);
    const TlFitted none = {0};
    g_autoptr(TlInputs) inputs = tl_inputs_new(fit->dataset, &none);
    double *mean = fit->fitted->mean = g_new0(double, size);
    double *deviation = fit->fitted->deviation = g_new0(double, size);
    for (size_t n = 0; n < samples->len; n++) {
        const float *picture =
            tl_inputs_get(inputs, 0, g_array_index(samples, size_t, n), NULL, error);
        if (picture == NULL)
            return false;
        /* Welford's update. */
        for (size_t i = 0; i < size; i++) {
            const double step = picture[i] - mean[i];
            mean[i] += step / (double)(n + 1);
            deviation[i] += step * (picture[i] - mean[i]);
        }
    }
    for (size_t i = 0; i < size; i++) {
        deviation[i] = sqrt(deviation[i] / samples->len);
        /* What varies only by rounding would be blown up to noise. */
        if (deviation[i] <= 1e-5 * fabs(mean[i]))
            deviation[i] = 0;
    }
    return true;
}

static void remember_recordings(TlFit *fit, const size_t *samples, size_t n_samples)
{
    const TlDataset *dataset = fit->dataset;
    const size_t size = tl_profile_size(dataset->recipe);
    g_autofree bool *seen = g_new0(bool, dataset->cohort->n_files);
    g_autoptr(GArray) profiles = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GStrvBuilder) marks = g_strv_builder_new();
    for (size_t i = 0; i < n_samples; i++) {
        const size_t file = dataset->samples[samples[i]].file;
        if (seen[file])
            continue;
        seen[file] = true;
        g_array_append_vals(profiles, dataset->files[file].profile, (guint)size);
        g_strv_builder_add(marks, dataset->files[file].mark);
    }
    fit->fitted->familiarity =
        tl_familiarity_fit(dataset->recipe, (const void *)profiles->data, profiles->len / size);
    fit->fitted->trained_on = g_strv_builder_end(marks);
}

static TlFit *fit_once(TlDataset *dataset, const TlTask *task, const size_t *samples,
                       size_t n_samples, uint64_t seed, const TlWatch *watch, GError **error)
{
    const TlRecipe *recipe = dataset->recipe;
    if (recipe->layers == NULL && tl_trains_in_passes(recipe))
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: the recipe has no layers to train"),
                            recipe->name);
    g_autoptr(TlFit) fit = g_new0(TlFit, 1);
    fit->dataset = tl_dataset_ref(dataset);
    fit->layout = tl_layout_default(recipe);
    fit->fitted = tl_fitted_new();
    fit->history = g_array_new(FALSE, FALSE, sizeof(TlPass));
    fit->validation = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) training = hold_out_validation(fit, task, samples, n_samples, seed);
    if (training->len < 2)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: too few segments to train on"),
                            dataset->cohort->path);
    remember_recordings(fit, samples, n_samples);
    if (recipe->standardise && !fit_standardisation(fit, training, error))
        return NULL;
    const bool done =
        tl_classical_applies(recipe)
            ? tl_classical_fit(fit, task, training, seed, watch, error)
            : tl_passes_run(fit, task, &fit->layout.shape, training, NULL, seed, watch, error);
    return done ? g_steal_pointer(&fit) : NULL;
}

/* The mean magnitude of relevance for each sample's own class. */
static double *mean_relevance(const TlFit *fit, const TlTask *task, const size_t *samples,
                              size_t n_samples, GCancellable *cancellable, GError **error)
{
    const size_t size = tl_recipe_input_size(fit->dataset->recipe);
    const size_t count = MIN(n_samples, MAX_SELECTION_SAMPLES);
    g_autoptr(TlInputs) inputs = tl_inputs_new(fit->dataset, fit->fitted);
    const TlRecipe *recipe = fit->dataset->recipe;
    const TlMethod method = tl_layout_adapt_method(
        &fit->layout, recipe, &(TlMethod){.kind = tl_recipe_usual_method(recipe)});
    g_autoptr(TlExplainer) explainer = tl_explainer_new(fit->network, &method, error);
    if (explainer == NULL)
        return NULL;
    g_autofree double *map = g_new0(double, size);
    for (size_t n = 0; n < count; n++) {
        const size_t sample = samples[n * n_samples / count];
        const float *input = tl_inputs_get(inputs, 0, sample, NULL, error);
        if (input == NULL || g_cancellable_set_error_if_cancelled(cancellable, error))
            return NULL;
        const TlRelevance relevance =
            tl_explainer_run(explainer, input, task->labels[fit->dataset->samples[sample].person]);
        for (size_t i = 0; i < size; i++)
            map[i] += fabsf(relevance.values[i]) / (double)count;
    }
    return g_steal_pointer(&map);
}

/* The `keep_channels` most relevant, in the recipe's order. */
static int32_t *best_channels(const TlRecipe *recipe, const double *map)
{
    const TlAxes *axes = &recipe->axes;
    const size_t n_columns = tl_axes_length(axes, axes->columns);
    g_autofree double *totals = g_new0(double, recipe->n_channels);
    for (size_t i = 0; i < tl_recipe_input_size(recipe); i++) {
        const int32_t channels[] = {tl_axes_locate(axes, axes->rows, i / n_columns).channel,
                                    tl_axes_locate(axes, axes->columns, i % n_columns).channel};
        for (size_t side = 0; side < 2; side++)
            if (channels[side] >= 0 && isfinite(map[i]))
                totals[channels[side]] += map[i];
    }
    int32_t *kept = g_new(int32_t, recipe->training.keep_channels);
    size_t n_kept = 0;
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        size_t rank = 0;
        for (size_t other = 0; other < recipe->n_channels; other++)
            rank += totals[other] > totals[channel] ||
                    (totals[other] == totals[channel] && other < channel);
        if (rank < recipe->training.keep_channels)
            kept[n_kept++] = (int32_t)channel;
    }
    return kept;
}

static TlDataset *keep_channels(TlDataset *dataset, const double *map, const TlWatch *watch,
                                GError **error)
{
    const TlRecipe *recipe = dataset->recipe;
    g_autofree int32_t *kept = best_channels(recipe, map);
    g_autoptr(JsonObject) json = tl_recipe_copy_json(recipe);
    JsonArray *names = tl_json_add_array(json, "channels");
    for (size_t i = 0; i < recipe->training.keep_channels; i++)
        json_array_add_string_element(names, recipe->channels[kept[i]]);
    g_autoptr(TlRecipe) fewer = tl_recipe_new(json, recipe->name, error);
    const TlProgress quiet = {.cancellable = watch->progress.cancellable};
    return fewer != NULL ? tl_dataset_derive(dataset, fewer, kept, watch->n_threads, &quiet, error)
                         : NULL;
}

TlFit *tl_fit_new(TlDataset *dataset, const TlTask *task, const size_t *samples, size_t n_samples,
                  uint64_t seed, const TlWatch *watch, GError **error)
{
    const size_t keep = dataset->recipe->training.keep_channels;
    if (keep == 0 || keep >= dataset->recipe->n_channels)
        return fit_once(dataset, task, samples, n_samples, seed, watch, error);

    TlProgressPart part;
    TlWatch half = tl_watch_part(&part, watch, 0, 0.6, NULL);
    g_autoptr(TlFit) first = fit_once(dataset, task, samples, n_samples, seed, &half, error);
    g_autofree double *map = first != NULL ? mean_relevance(first, task, samples, n_samples,
                                                            watch->progress.cancellable, error)
                                           : NULL;
    g_autoptr(TlDataset) fewer = map != NULL ? keep_channels(dataset, map, watch, error) : NULL;
    half = tl_watch_part(&part, watch, 0.6, 1, NULL);
    TlFit *fit =
        fewer != NULL ? fit_once(fewer, task, samples, n_samples, seed, &half, error) : NULL;
    if (fit != NULL)
        fit->channel_map = g_steal_pointer(&map);
    return fit;
}

void tl_fit_free(TlFit *fit)
{
    if (fit == NULL)
        return;
    tl_dataset_unref(fit->dataset);
    g_clear_pointer(&fit->network, tl_network_unref);
    tl_fitted_free(fit->fitted);
    g_array_unref(fit->history);
    g_array_unref(fit->validation);
    g_free(fit->channel_map);
    g_free(fit);
}

static bool predict_batch(size_t item, int32_t worker, void *user_data, GError **error)
{
    Prediction *prediction = user_data;
    TlNetwork *network = prediction->fit->network;
    const size_t size = tl_shape_size(tl_network_input_shape(network));
    const size_t first = item * prediction->batch;
    const size_t count = MIN(prediction->batch, prediction->n_samples - first);
    if (prediction->runners[worker] == NULL) {
        prediction->runners[worker] = tl_runner_new(network, 1);
        prediction->batches[worker] = tl_floats_new(prediction->batch * size);
    }
    for (size_t i = 0; i < count; i++)
        if (tl_inputs_get(prediction->inputs, worker, prediction->samples[first + i],
                          prediction->batches[worker] + i * size, error) == NULL)
            return false;
    tl_runner_forward_many(prediction->runners[worker], prediction->batches[worker], count,
                           prediction->logits + first * tl_network_n_outputs(network));
    return true;
}

bool tl_fit_predict(const TlFit *fit, const size_t *samples, size_t n_samples, float *logits,
                    int32_t n_threads, const TlProgress *progress, GError **error)
{
    g_autoptr(TlInputs) inputs = tl_inputs_new(fit->dataset, fit->fitted);
    const size_t batch = tl_runner_best_batch(fit->network);
    Prediction prediction = {fit, samples, n_samples, batch, logits, inputs};
    const bool done = tl_parallel_try((n_samples + batch - 1) / batch, n_threads, predict_batch,
                                      &prediction, progress, _("Testing"), error);
    for (size_t i = 0; i < TL_MAX_THREADS; i++) {
        g_clear_pointer(&prediction.runners[i], tl_runner_free);
        tl_floats_free(prediction.batches[i]);
    }
    return done;
}

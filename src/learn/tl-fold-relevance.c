/* Mean relevance by class, from people whom the explaining network has not seen. */
#include "tl-experiment.h"

#include "tl-feeder.h"
#include "tl-parallel.h"

#include <math.h>

#define SEGMENTS_PER_PERSON 8

/* One class's sums lie in one vector: people, then channels, pairs and bands. */
typedef struct {
    size_t n_channels;
    size_t pairs;
    size_t bands;
    size_t size;
} Offsets;

static Offsets offsets_of(const TlAxes *axes)
{
    const size_t n = axes->n_channels;
    const size_t bands = 1 + n + (tl_axes_have_pairs(axes) ? n * n : 0);
    return (Offsets){n, 1 + n, bands, bands + (axes->n_frequencies > 0 ? n * TL_N_BANDS : 0)};
}

/* A fit may have kept only some of the experiment's channels. */
static size_t full_index(const TlFit *fit, size_t channel)
{
    return fit->channel_map != NULL ? (size_t)fit->dataset->parent_channels[channel] : channel;
}

/* As shares of the segment's whole magnitude, since logits differ in scale from fold to fold. */
static void add_segment(double *sums, const Offsets *at, const TlFit *fit,
                        const TlAttribution *part, double weight)
{
    const size_t n = fit->dataset->recipe->n_channels;
    double magnitude = 0;
    for (size_t i = 0; i < n; i++)
        magnitude += fabsf(part->channels[i]);
    const double factor = magnitude > 0 ? weight / magnitude : 0;
    for (size_t i = 0; i < n; i++) {
        const size_t channel = full_index(fit, i);
        sums[1 + channel] += factor * part->channels[i];
        for (size_t j = 0; j < n && part->pairs != NULL; j++)
            sums[at->pairs + channel * at->n_channels + full_index(fit, j)] +=
                factor * part->pairs[i * n + j];
        for (size_t band = 0; band < TL_N_BANDS && part->bands != NULL; band++)
            sums[at->bands + channel * TL_N_BANDS + band] +=
                factor * part->bands[i * TL_N_BANDS + band];
    }
}

typedef struct {
    const TlExperiment *experiment;
    const TlFit *fit;
    const GArray *test;
    GCancellable *cancellable;
    TlMethod method;
    Offsets at;
    GArray *people; /* those tested */
    double *sums;   /* for each of them, so that threads change no sum */
    TlExplainer *explainers[TL_MAX_THREADS];
} Explaining;

static void explaining_clear(Explaining *job)
{
    g_array_unref(job->people);
    g_free(job->sums);
    for (size_t i = 0; i < TL_MAX_THREADS; i++)
        g_clear_pointer(&job->explainers[i], tl_explainer_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Explaining, explaining_clear)

static GArray *people_of(const TlDataset *dataset, const GArray *samples)
{
    GArray *people = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autofree bool *seen = g_new0(bool, dataset->cohort->n_people);
    for (size_t i = 0; i < samples->len; i++) {
        const size_t person = dataset->samples[g_array_index(samples, size_t, i)].person;
        if (!seen[person])
            g_array_append_val(people, person);
        seen[person] = true;
    }
    return people;
}

static TlExplainer *explainer_for(Explaining *job, int32_t worker, GError **error)
{
    if (job->explainers[worker] == NULL)
        job->explainers[worker] = tl_explainer_new(job->fit->network, &job->method, error);
    return job->explainers[worker];
}

static bool explain_person(size_t item, int32_t worker, void *user_data, GError **error)
{
    Explaining *job = user_data;
    const TlFit *fit = job->fit;
    const size_t person = g_array_index(job->people, size_t, item);
    TlExplainer *explainer = explainer_for(job, worker, error);
    if (explainer == NULL)
        return false;
    g_autoptr(TlFeeder) feeder = tl_feeder_new(fit->dataset->recipe, &fit->layout, fit->fitted);
    g_autofree size_t *own = g_new(size_t, job->test->len);
    size_t n_own = 0;
    for (size_t i = 0; i < job->test->len; i++)
        if (fit->dataset->samples[g_array_index(job->test, size_t, i)].person == person)
            own[n_own++] = g_array_index(job->test, size_t, i);
    const size_t count = MIN(n_own, SEGMENTS_PER_PERSON);
    double *sums = job->sums + item * job->at.size;
    sums[0] = 1;
    for (size_t i = 0; i < count; i++) {
        if (g_cancellable_set_error_if_cancelled(job->cancellable, error) ||
            !tl_dataset_signals(fit->dataset, own[i * n_own / count], tl_feeder_signals(feeder),
                                error))
            return false;
        tl_feeder_input(feeder);
        TlRelevance relevance;
        g_autoptr(TlAttribution) part =
            tl_feeder_explain(feeder, explainer, job->experiment->task.labels[person], &relevance);
        if (part != NULL)
            add_segment(sums, &job->at, fit, part, 1 / (double)count);
    }
    return true;
}

JsonArray *tl_fold_explain(const TlExperiment *experiment, const TlFit *fit, const GArray *test,
                           const TlWatch *watch, GError **error)
{
    const TlAxes *axes = &fit->dataset->recipe->axes;
    const Offsets at = offsets_of(&experiment->dataset->recipe->axes);
    g_auto(Explaining) job = {
        experiment,
        fit,
        test,
        watch->progress.cancellable,
        tl_layout_adapt_method(&fit->layout, fit->dataset->recipe, experiment->explain),
        at,
        people_of(fit->dataset, test)};
    job.sums = g_malloc0_n(job.people->len * at.size, sizeof(double));
    TlExplainer *explainer = explainer_for(&job, 0, error);
    if (explainer == NULL || !tl_parallel_try(job.people->len, watch->n_threads, explain_person,
                                              &job, &watch->progress, _("Explaining"), error))
        return NULL;
    g_autofree double *sums = g_malloc0_n(experiment->task.n_classes * at.size, sizeof(double));
    for (size_t p = 0; p < job.people->len; p++) {
        const size_t label = experiment->task.labels[g_array_index(job.people, size_t, p)];
        for (size_t i = 0; i < at.size; i++)
            sums[label * at.size + i] += job.sums[p * at.size + i];
    }
    JsonArray *classes = json_array_new();
    for (size_t k = 0; k < experiment->task.n_classes; k++) {
        JsonObject *item = tl_json_append_object(classes);
        tl_json_set_numbers(item, "sums", sums + k * at.size, at.size);
        json_object_set_int_member(
            item, "resolves",
            tl_layout_resolves(&fit->layout, axes, tl_explainer_resolution(explainer)));
    }
    return classes;
}

static void add_class_means(JsonObject *item, const Offsets *at, double *sums, uint32_t resolves)
{
    json_object_set_int_member(item, "people", llround(sums[0]));
    for (size_t i = 1; i < at->size; i++)
        sums[i] /= MAX(sums[0], 1);
    const bool channels = resolves & TL_RESOLVES_CHANNELS;
    const bool bands = (resolves & TL_RESOLVES_BANDS) && at->size > at->bands;
    double by_band[TL_N_BANDS] = {0};
    for (size_t i = at->bands; i < at->size; i++)
        by_band[(i - at->bands) % TL_N_BANDS] += sums[i];
    tl_json_set_numbers(item, "channels", sums + 1, channels ? at->n_channels : 0);
    tl_json_set_numbers(item, "pairs", sums + at->pairs, channels ? at->bands - at->pairs : 0);
    tl_json_set_numbers(item, "bands", by_band, bands ? TL_N_BANDS : 0);
    tl_json_set_numbers(item, "channel_bands", sums + at->bands,
                        channels && bands ? at->size - at->bands : 0);
}

JsonObject *tl_folds_join_relevance(const TlExperiment *experiment, const GPtrArray *folds)
{
    const TlRecipe *recipe = experiment->dataset->recipe;
    const Offsets at = offsets_of(&recipe->axes);
    JsonObject *json = json_object_new();
    tl_json_set_string(json, "method", tl_method_name(experiment->explain->kind));
    tl_json_set_strings(json, "channels", (const char *const *)recipe->channels);
    JsonArray *bands = tl_json_add_array(json, "bands");
    for (TlBand band = 0; band < TL_N_BANDS; band++)
        json_array_add_string_element(bands, tl_band_name(band));

    JsonArray *classes = tl_json_add_array(json, "classes");
    for (size_t k = 0; k < experiment->task.n_classes; k++) {
        g_autofree double *sums = g_new0(double, at.size);
        uint32_t resolves = 0;
        for (size_t fold = 0; fold < folds->len; fold++) {
            JsonObject *part =
                tl_json_object_at(tl_json_get_array(folds->pdata[fold], "relevance", NULL), k);
            size_t size = 0;
            g_autofree double *values = tl_json_dup_numbers(part, "sums", &size, NULL);
            for (size_t i = 0; i < MIN(size, at.size); i++)
                sums[i] += values[i];
            resolves |= (uint32_t)tl_json_get_integer(part, "resolves", 0, 0, 7, NULL);
        }
        JsonObject *item = tl_json_append_object(classes);
        tl_json_set_string(item, "name", experiment->classes[k]);
        add_class_means(item, &at, sums, resolves);
    }
    return json;
}

/* Reads every recording of a cohort once, and serves its segments from spools. */
#include "tl-dataset.h"

#include "tl-familiarity.h"
#include "tl-fitted.h"
#include "tl-parallel.h"
#include "tl-segment-plan.h"
#include "tl-spool.h"

#define MAX_LARGE_PICTURE_BYTES (UINT64_C(2) << 30)

typedef struct {
    TlDataset *dataset;
    size_t *first_rows; /* for each file */
} Loading;

typedef struct {
    const TlDataset *dataset;
    const TlDatasetFile *file;
} FileSegments;

static size_t signal_size(const TlRecipe *recipe)
{
    return recipe->n_channels * recipe->n_samples;
}

static bool has_small_pictures(const TlDataset *dataset)
{
    return tl_recipe_input_size(dataset->recipe) < signal_size(dataset->recipe);
}

static bool is_spooled(const TlDataset *dataset, size_t sample)
{
    return dataset->pictures != NULL &&
           (has_small_pictures(dataset) || dataset->samples[sample].in_training);
}

/* A folder for each class also holds the data and marker files that belong to a header. */
static bool is_sidecar(const TlCohort *cohort, size_t index, const TlRecording *recording)
{
    if (strcmp(cohort->files[index].path, recording->path) == 0)
        return false;
    for (size_t i = 0; i < cohort->n_files; i++)
        if (strcmp(cohort->files[i].path, recording->path) == 0)
            return true;
    return false;
}

/* A fault of the recording goes to `problem`; one of the machine, to `error`. */
static bool spool_file(const Loading *loading, size_t index, GError **problem, GError **error)
{
    TlDataset *dataset = loading->dataset;
    const TlRecipe *recipe = dataset->recipe;
    TlDatasetFile *file = &dataset->files[index];
    g_autoptr(TlRecording) recording =
        tl_recording_open(dataset->cohort->files[index].path, dataset->import, problem);
    if (recording == NULL || is_sidecar(dataset->cohort, index, recording))
        return true;
    g_autoptr(TlSegmentPlan) plan = tl_segment_plan_new(recording, recipe, false, NULL, problem);
    file->mark = plan != NULL ? tl_fitted_mark(recording, NULL, problem) : NULL;
    if (file->mark == NULL)
        return true;

    loading->first_rows[index] = tl_spool_reserve(dataset->signals, plan->n_segments);
    g_autofree float *signals = g_new(float, signal_size(recipe));
    for (size_t i = 0; i < plan->n_segments; i++) {
        if (!tl_segment_plan_read(plan, recording, recipe, i, signals, problem))
            return true;
        if (!tl_spool_write(dataset->signals, loading->first_rows[index] + i, signals, error))
            return false;
    }
    file->duration_s = recording->duration_s;
    file->n_samples = plan->n_segments;
    file->n_left_out = plan->n_left_out;
    file->synthetic = recording->synthetic;
    return true;
}

static bool load_file(size_t index, int32_t worker, void *user_data, GError **error)
{
    const Loading *loading = user_data;
    g_autoptr(GError) problem = NULL;
    const bool done = spool_file(loading, index, &problem, error);
    if (problem != NULL)
        loading->dataset->files[index].problem = g_strdup(problem->message);
    return done;
}

/* One recording under two names could land on both sides of a split. */
static void drop_copies(TlDataset *dataset)
{
    const TlCohort *cohort = dataset->cohort;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < cohort->n_files; i++) {
        TlDatasetFile *file = &dataset->files[i];
        if (file->n_samples == 0)
            continue;
        const char *original = g_hash_table_lookup(seen, file->mark);
        if (original == NULL) {
            g_hash_table_insert(seen, file->mark, cohort->files[i].name);
            continue;
        }
        file->problem =
            g_strdup_printf(_("%s: the same recording as %s"), cohort->files[i].name, original);
        file->n_samples = 0;
        file->n_left_out = 0;
    }
}

static void index_samples(TlDataset *dataset, const size_t *first_rows)
{
    const TlCohort *cohort = dataset->cohort;
    const size_t limit = dataset->recipe->training.segments_per_person;
    size_t total = 0;
    g_autofree size_t *owned = g_new0(size_t, cohort->n_people);
    for (size_t i = 0; i < cohort->n_files; i++) {
        total += dataset->files[i].n_samples;
        owned[cohort->files[i].person] += dataset->files[i].n_samples;
    }
    dataset->samples = g_new(TlSample, total);
    g_autofree size_t *counts = g_new0(size_t, cohort->n_people);
    for (size_t i = 0; i < cohort->n_files; i++) {
        const size_t person = cohort->files[i].person;
        const size_t skipped = dataset->recipe->training.take_middle && owned[person] > limit
                                   ? (owned[person] - limit) / 2
                                   : 0;
        dataset->files[i].first_sample = dataset->n_samples;
        for (size_t k = 0; k < dataset->files[i].n_samples; k++) {
            const bool in_training =
                limit == 0 || (counts[person] >= skipped && counts[person] < skipped + limit);
            dataset->samples[dataset->n_samples++] =
                (TlSample){i, person, first_rows[i] + k, in_training};
            counts[person]++;
        }
    }
    dataset->people = g_new(size_t, cohort->n_people);
    for (size_t person = 0; person < cohort->n_people; person++)
        if (counts[person] > 0)
            dataset->people[dataset->n_people++] = person;
}

static bool read_file_segment(size_t segment, float *signals, const void *user_data, GError **error)
{
    const FileSegments *source = user_data;
    return tl_dataset_signals(source->dataset, source->file->first_sample + segment, signals,
                              error);
}

static bool picture_file(size_t index, int32_t worker, void *user_data, GError **error)
{
    TlDataset *dataset = user_data;
    TlRecipe *recipe = dataset->recipe;
    TlDatasetFile *file = &dataset->files[index];
    if (file->n_samples == 0)
        return true;
    file->profile = g_new(double, tl_profile_size(recipe));
    if (!tl_profile_measure(recipe, file->n_samples, read_file_segment,
                            &(FileSegments){dataset, file}, file->profile, error))
        return false;

    g_autoptr(TlRepresentation) representation = tl_representation_new(recipe);
    g_autofree float *signals = g_new(float, signal_size(recipe));
    g_autofree float *picture = g_new(float, tl_recipe_input_size(recipe));
    for (size_t i = file->first_sample; i < file->first_sample + file->n_samples; i++) {
        if (!is_spooled(dataset, i))
            continue;
        if (!tl_dataset_signals(dataset, i, signals, error))
            return false;
        tl_representation_run(representation, signals, picture);
        if (!tl_spool_write(dataset->pictures, i, picture, error))
            return false;
    }
    return true;
}

static bool picture_files(TlDataset *dataset, int32_t n_threads, const TlProgress *progress,
                          GError **error)
{
    const size_t size = tl_recipe_input_size(dataset->recipe);
    dataset->pictures = tl_spool_new(size, error);
    if (dataset->pictures == NULL)
        return false;
    /* Large pictures are kept only for the segments that every pass reads again, and only while
     * they are few; else they are recomputed. */
    uint64_t bytes = 0;
    for (size_t i = 0; i < dataset->n_samples; i++)
        bytes += dataset->samples[i].in_training ? size * sizeof(float) : 0;
    if (!has_small_pictures(dataset) &&
        bytes > MIN(MAX_LARGE_PICTURE_BYTES, tl_spool_room_bytes(dataset->pictures) / 8))
        g_clear_pointer(&dataset->pictures, tl_spool_free);
    return tl_parallel_try(dataset->cohort->n_files, n_threads, picture_file, dataset, progress,
                           _("Preparing segments"), error);
}

static TlDataset *empty_dataset(TlCohort *cohort, TlRecipe *recipe, const TlImportSettings *import)
{
    TlDataset *dataset = g_atomic_rc_box_new0(TlDataset);
    dataset->cohort = tl_cohort_ref(cohort);
    dataset->recipe = tl_recipe_ref(recipe);
    dataset->import = import != NULL ? tl_import_settings_copy(import) : tl_import_settings_new();
    dataset->files = g_new0(TlDatasetFile, cohort->n_files);
    return dataset;
}

TlDataset *tl_dataset_new(TlCohort *cohort, TlRecipe *recipe, const TlImportSettings *import,
                          int32_t n_threads, const TlProgress *progress, GError **error)
{
    g_autoptr(TlDataset) dataset = empty_dataset(cohort, recipe, import);
    g_autofree size_t *first_rows = g_new0(size_t, cohort->n_files);
    TlProgressPart part;
    dataset->signals = tl_spool_new(signal_size(recipe), error);
    if (dataset->signals == NULL ||
        !tl_parallel_try(cohort->n_files, n_threads, load_file, &(Loading){dataset, first_rows},
                         tl_progress_part(&part, progress, 0, 0.6, NULL),
                         _("Reading the recordings"), error))
        return NULL;
    drop_copies(dataset);
    index_samples(dataset, first_rows);
    for (size_t i = 0; i < cohort->n_files && dataset->n_samples == 0; i++)
        if (dataset->files[i].problem != NULL)
            return tl_fail_null(error, TL_ERROR_MISMATCH,
                                _("%s: none of its recordings can be used. The first: %s"),
                                cohort->path, dataset->files[i].problem);
    return picture_files(dataset, n_threads, tl_progress_part(&part, progress, 0.6, 1, NULL), error)
               ? g_steal_pointer(&dataset)
               : NULL;
}

/* `kept` may be NULL for everyone. */
static void inherit_files(TlDataset *dataset, const bool *kept)
{
    const TlDataset *parent = dataset->parent;
    const TlCohort *cohort = dataset->cohort;
    g_autofree size_t *first_rows = g_new(size_t, cohort->n_files);
    for (size_t i = 0; i < cohort->n_files; i++) {
        TlDatasetFile *file = &dataset->files[i];
        *file = parent->files[i];
        file->problem = g_strdup(file->problem);
        file->mark = g_strdup(file->mark);
        file->profile = NULL;
        first_rows[i] = file->first_sample;
        if (kept == NULL || kept[cohort->files[i].person] || file->n_samples == 0)
            continue;
        file->problem = g_strdup_printf(
            _("%s: another recipe in the comparison can use no recording of this person"),
            cohort->files[i].name);
        file->n_samples = 0;
        file->n_left_out = 0;
    }
    index_samples(dataset, first_rows);
}

static TlDataset *derive(TlDataset *parent, TlRecipe *recipe, const int32_t *parent_channels,
                         const bool *kept, int32_t n_threads, const TlProgress *progress,
                         GError **error)
{
    g_autoptr(TlDataset) dataset = empty_dataset(parent->cohort, recipe, parent->import);
    dataset->parent = tl_dataset_ref(parent);
    dataset->parent_channels = g_new(int32_t, recipe->n_channels);
    for (size_t i = 0; i < recipe->n_channels; i++)
        dataset->parent_channels[i] = parent_channels != NULL ? parent_channels[i] : (int32_t)i;
    inherit_files(dataset, kept);
    return picture_files(dataset, n_threads, progress, error) ? g_steal_pointer(&dataset) : NULL;
}

TlDataset *tl_dataset_derive(TlDataset *parent, TlRecipe *recipe, const int32_t *parent_channels,
                             int32_t n_threads, const TlProgress *progress, GError **error)
{
    return derive(parent, recipe, parent_channels, NULL, n_threads, progress, error);
}

TlDataset *tl_dataset_restrict(TlDataset *parent, const bool *kept, int32_t n_threads,
                               const TlProgress *progress, GError **error)
{
    return derive(parent, parent->recipe, NULL, kept, n_threads, progress, error);
}

static void dataset_clear(void *data)
{
    TlDataset *dataset = data;
    for (size_t i = 0; i < dataset->cohort->n_files; i++) {
        g_free(dataset->files[i].problem);
        g_free(dataset->files[i].mark);
        g_free(dataset->files[i].profile);
    }
    g_free(dataset->files);
    g_free(dataset->samples);
    g_free(dataset->people);
    g_free(dataset->parent_channels);
    tl_spool_free(dataset->signals);
    tl_spool_free(dataset->pictures);
    tl_import_settings_free(dataset->import);
    g_clear_pointer(&dataset->parent, tl_dataset_unref);
    tl_recipe_unref(dataset->recipe);
    tl_cohort_unref(dataset->cohort);
}

TlDataset *tl_dataset_ref(TlDataset *dataset)
{
    return g_atomic_rc_box_acquire(dataset);
}

void tl_dataset_unref(TlDataset *dataset)
{
    g_atomic_rc_box_release_full(dataset, dataset_clear);
}

bool tl_dataset_signals(const TlDataset *dataset, size_t sample, float *signals, GError **error)
{
    if (dataset->parent == NULL)
        return tl_spool_read(dataset->signals, dataset->samples[sample].row, signals, error);
    g_autofree float *all = g_new(float, signal_size(dataset->parent->recipe));
    if (!tl_dataset_signals(dataset->parent, dataset->samples[sample].row, all, error))
        return false;
    const size_t n = dataset->recipe->n_samples;
    memset(signals, 0, signal_size(dataset->recipe) * sizeof(float));
    for (size_t channel = 0; channel < dataset->recipe->n_channels; channel++)
        if (dataset->parent_channels[channel] >= 0)
            memcpy(signals + channel * n, all + dataset->parent_channels[channel] * n,
                   n * sizeof(float));
    return true;
}

bool tl_dataset_picture(const TlDataset *dataset, size_t sample, TlRepresentation *representation,
                        float *signals, float *picture, GError **error)
{
    if (is_spooled(dataset, sample))
        return tl_spool_read(dataset->pictures, sample, picture, error);
    if (!tl_dataset_signals(dataset, sample, signals, error))
        return false;
    tl_representation_run(representation, signals, picture);
    return true;
}

/* People of a class, within a group or (TL_GROUP_NONE) within all. */
static int64_t count_people(const TlDataset *dataset, size_t label, int32_t group)
{
    int64_t count = 0;
    for (size_t i = 0; i < dataset->n_people; i++) {
        const TlPerson *person = &dataset->cohort->people[dataset->people[i]];
        count += person->label == label && (group == TL_GROUP_NONE || person->group == group);
    }
    return count;
}

static void describe_classes_and_groups(JsonObject *json, const TlDataset *dataset)
{
    const TlCohort *cohort = dataset->cohort;
    JsonArray *classes = tl_json_add_array(json, "classes");
    for (size_t k = 0; k < cohort->n_classes; k++) {
        int64_t n_segments = 0;
        for (size_t i = 0; i < dataset->n_samples; i++)
            n_segments += cohort->people[dataset->samples[i].person].label == k;
        JsonObject *item = tl_json_append_object(classes);
        tl_json_set_string(item, "name", cohort->classes[k]);
        json_object_set_int_member(item, "people", count_people(dataset, k, TL_GROUP_NONE));
        json_object_set_int_member(item, "segments", n_segments);
    }
    JsonArray *groups = tl_json_add_array(json, "groups");
    for (int32_t group = 0; group < (int32_t)cohort->n_groups; group++) {
        JsonObject *item = tl_json_append_object(groups);
        tl_json_set_string(item, "name", cohort->groups[group]);
        JsonArray *counts = tl_json_add_array(item, "people_by_class");
        for (size_t k = 0; k < cohort->n_classes; k++)
            json_array_add_int_element(counts, count_people(dataset, k, group));
    }
}

JsonObject *tl_dataset_describe(const TlDataset *dataset)
{
    const TlCohort *cohort = dataset->cohort;
    JsonObject *json = json_object_new();
    json_object_set_int_member(json, "people", (int64_t)dataset->n_people);
    json_object_set_int_member(json, "segments", (int64_t)dataset->n_samples);
    describe_classes_and_groups(json, dataset);
    JsonArray *unusable = tl_json_add_array(json, "unusable");
    size_t n_left_out = 0;
    for (size_t i = 0; i < cohort->n_files; i++) {
        n_left_out += dataset->files[i].n_left_out;
        if (dataset->files[i].problem == NULL)
            continue;
        JsonObject *item = tl_json_append_object(unusable);
        tl_json_set_string(item, "file", cohort->files[i].name);
        tl_json_set_string(item, "person", cohort->people[cohort->files[i].person].name);
        tl_json_set_string(item, "problem", dataset->files[i].problem);
    }
    json_object_set_int_member(json, "left_out", (int64_t)n_left_out);
    return json;
}

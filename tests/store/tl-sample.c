/* Makes the samples from seeded noise over a rhythm. */
#include "tl-sample.h"

#include "tl-edf-writer.h"
#include "tl-random.h"
#include "tl-store-analysis.h"

#include <math.h>
#include <matio.h>
#include <sqlite3.h>

#define N_SAMPLES ((size_t)TL_SAMPLE_RATE_HZ * TL_SAMPLE_SECONDS)

static float *generate(size_t n_channels, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *samples = g_new(float, n_channels *N_SAMPLES);
    for (size_t i = 0; i < n_channels * N_SAMPLES; i++)
        samples[i] = (float)(20 * sin((double)i * 0.4) + 10 * tl_random_normal(&random));
    return samples;
}

const char *tl_sample_write_edf(const char *name, uint64_t seed)
{
    static const char *const labels[] = {"Fp1", "Fp2", "O1", NULL};
    const char *path = tl_test_scratch(name);
    g_autofree float *samples = generate(3, seed);
    tl_assert_succeeds(tl_edf_write_synthetic(path, labels, TL_SAMPLE_RATE_HZ, samples, N_SAMPLES,
                                              NULL, 0, &error));
    return path;
}

const char *tl_sample_write_mat(const char *name, const size_t *n_channels, uint64_t seed)
{
    const char *path = tl_test_scratch(name);
    mat_t *file = Mat_CreateVer(path, "MATLAB 5.0 MAT-file", MAT_FT_MAT5);
    g_assert_nonnull(file);
    for (size_t i = 0; n_channels[i] != 0; i++) {
        g_autofree float *samples = generate(n_channels[i], seed + i);
        g_autofree char *variable_name = g_strdup_printf("m%zu", i);
        size_t dims[] = {N_SAMPLES, n_channels[i]};
        matvar_t *variable =
            Mat_VarCreate(variable_name, MAT_C_SINGLE, MAT_T_SINGLE, 2, dims, samples, 0);
        g_assert_cmpint(Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE), ==, 0);
        Mat_VarFree(variable);
    }
    Mat_Close(file);
    return path;
}

TlRecording *tl_sample_open(const char *path, const TlImportSettings *settings)
{
    TlRecording *recording;
    tl_assert_succeeds(recording = tl_recording_open(path, settings, &error));
    return recording;
}

TlRecording *tl_sample_recording(const char *name, uint64_t seed)
{
    return tl_sample_open(tl_sample_write_edf(name, seed), NULL);
}

TlRecording *tl_sample_patient_recording(const char *name)
{
    g_autoptr(GBytes) plain = tl_sample_read_file(tl_sample_write_edf("plain.edf", 1));
    const size_t size = g_bytes_get_size(plain);
    g_autofree char *bytes = g_memdup2(g_bytes_get_data(plain, NULL), size);
    g_autofree char *patient = g_strdup_printf("%-80s", "42 F 02-MAY-2015 Test_Person");
    for (size_t i = 0; patient[i] != '\0'; i++)
        bytes[8 + i] = patient[i];
    return tl_sample_open(tl_test_write(name, bytes, (gssize)size), NULL);
}

static TlModel *untrained_model(const char *name, const char *recipe_text, uint64_t seed)
{
    g_autoptr(TlRecipe) recipe = NULL;
    g_autoptr(TlNetwork) network = NULL;
    TlModel *model;
    tl_assert_succeeds(recipe = tl_recipe_parse(recipe_text, -1, name, &error));
    const TlLayout layout = tl_layout_default(recipe);
    tl_assert_succeeds(
        network = tl_network_new_from_layers(&layout.shape, recipe->layers, 2, seed, &error));
    g_autoptr(JsonObject) card = tl_card_new(name, (const char *const[]){"A", "B", NULL});
    g_autoptr(TlFitted) fitted = tl_fitted_new();
    if (recipe->standardise) {
        const size_t size = tl_recipe_input_size(recipe);
        fitted->mean = g_new0(double, size);
        fitted->deviation = g_new(double, size);
        for (size_t i = 0; i < size; i++)
            fitted->deviation[i] = 1;
    }
    tl_assert_succeeds(model = tl_model_new(network, recipe, card, fitted, &error));
    return model;
}

TlModel *tl_sample_model(const char *name, const char *third_channel, uint64_t seed)
{
    g_autofree char *text =
        g_strdup_printf("{\"format\": \"tracelight-recipe\", \"version\": 1, \"name\": \"sample\","
                        " \"channels\": [\"Fp1\", \"Fp2\", \"%s\"], \"rate_hz\": 128,"
                        " \"segments\": {\"length_s\": 1, \"subtract_mean\": true},"
                        " \"representation\": {\"kind\": \"cwt-correlation\", \"first_scale\": 2,"
                        "  \"scale_step\": 2, \"scales\": 4},"
                        " \"layers\": [{\"type\": \"conv\", \"filters\": 4, \"kernel\": [3, 3],"
                        "  \"padding\": \"same\", \"activation\": \"relu\"},"
                        "  {\"type\": \"global-avg-pool\"}, {\"type\": \"dense\"}]}",
                        third_channel);
    return untrained_model(name, text, seed);
}

TlModel *tl_sample_feature_model(void)
{
    return untrained_model(
        "features",
        "{\"format\": \"tracelight-recipe\", \"version\": 1, \"channels\": [\"Fp1\", \"O1\"],"
        " \"rate_hz\": 128, \"segments\": {\"length_s\": 2},"
        " \"representation\": {\"kind\": \"features\", \"band_edges_hz\": [4, 8, 13],"
        "  \"standardise\": true}, \"reduction\": {\"variance\": 0.9},"
        " \"layers\": [{\"type\": \"flatten\"},"
        "  {\"type\": \"dense\", \"units\": 8, \"activation\": \"relu\"}, {\"type\": \"dense\"}]}",
        1);
}

TlExplanation *tl_sample_explanation(TlAnalysis *analysis, const char *method, size_t class_index)
{
    TlMethod parsed;
    tl_assert_succeeds(tl_method_init(&parsed, method, NULL, NULL, &error));
    return tl_analysis_explanation(analysis, &parsed, class_index);
}

TlAnalysis *tl_sample_fixed_analysis(const TlRecording *recording, const TlModel *model,
                                     float logit, size_t n_done)
{
    TlAnalysis *analysis;
    tl_assert_succeeds(analysis = tl_analysis_prepare(recording, model, NULL, &error));
    for (size_t s = 0; s < n_done; s++)
        tl_analysis_set_logits(analysis, s, (const float[]){0, logit});
    return analysis;
}

TlAnalysis *tl_sample_analysis(const TlRecording *recording, const TlModel *model)
{
    TlAnalysis *analysis = tl_sample_fixed_analysis(recording, model, 0, 0);
    TlExplanation *explanations[2];
    explanations[0] = tl_sample_explanation(analysis, "lrp", 1);
    explanations[1] = tl_sample_explanation(analysis, "gradcam", 0);
    const TlRun run = {.explanations = explanations, .n_explanations = 2, .n_threads = 1};
    tl_assert_succeeds(tl_analysis_run(analysis, recording, model, &run, &error));
    return analysis;
}

static float sum_of(const TlHeat *heat)
{
    float sum = 0;
    for (size_t row = 0; row < heat->n_rows; row++)
        for (size_t column = 0; column < heat->n_columns; column++)
            sum += tl_heat_get(heat, row, column);
    return sum;
}

float *tl_sample_figures(const TlAnalysis *analysis, TlShape *shape)
{
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(analysis);
    GArray *figures = g_array_new(FALSE, FALSE, sizeof(float));
    for (size_t s = 0; s < analysis->plan->n_segments; s++) {
        g_array_append_vals(figures, tl_analysis_logits(analysis, s), 2);
        for (guint i = 0; i < explanations->len; i++) {
            const TlAttribution *part = tl_explanation_get(explanations->pdata[i], s);
            const float sums[] = {sum_of(part->input), sum_of(part->trace), sum_of(part->spectral)};
            g_array_append_vals(figures, part->channels, 3);
            g_array_append_vals(figures, sums, 3);
        }
    }
    *shape = (TlShape){2, {(int64_t)analysis->plan->n_segments, 2 + 6 * explanations->len}};
    return (void *)g_array_free(figures, FALSE);
}

TlStore *tl_sample_store(const char *path)
{
    TlStore *store;
    tl_assert_succeeds(store = tl_store_open(path, &error));
    return store;
}

TlSession *tl_sample_attach(TlStore *store, const TlRecording *recording)
{
    g_autofree char *fingerprint = NULL;
    TlSession *session;
    tl_assert_succeeds(fingerprint = tl_recording_fingerprint(recording, NULL, &error));
    tl_assert_succeeds(session = tl_store_attach(store, recording, fingerprint, &error));
    return session;
}

TlSession *tl_sample_get(TlStore *store, int64_t session_id)
{
    TlSession *session;
    tl_assert_succeeds(session = tl_store_get(store, session_id, &error));
    return session;
}

void tl_sample_save(TlStore *store, const TlSession *session, const TlAnalysis *analysis)
{
    tl_assert_succeeds(tl_store_save_analysis(store, session->id, analysis, &error));
}

bool tl_sample_write(TlStore *store, TlSession *seen, TlTextKind kind, const char *text,
                     GError **error)
{
    g_autoptr(TlRemarks) remarks = tl_remarks_copy(seen->remarks);
    g_free(remarks->texts[kind]);
    remarks->texts[kind] = g_strdup(text);
    return tl_store_save_remarks(store, seen, remarks, error);
}

void tl_sample_set_notes(TlStore *store, const TlSession *session, const char *notes)
{
    g_autoptr(TlSession) seen = tl_sample_get(store, session->id);
    tl_assert_succeeds(tl_sample_write(store, seen, TL_TEXT_NOTES, notes, &error));
}

static int keep_value(void *value, int n_columns, char **texts, char **names)
{
    *(int64_t *)value = texts[0] != NULL ? g_ascii_strtoll(texts[0], NULL, 10) : 0;
    return 0;
}

int64_t tl_sample_sql(const char *path, const char *sql)
{
    sqlite3 *db;
    int64_t value = 0;
    g_assert_cmpint(sqlite3_open(path, &db), ==, SQLITE_OK);
    if (sqlite3_exec(db, sql, keep_value, &value, NULL) != SQLITE_OK)
        g_error("%s: %s", sql, sqlite3_errmsg(db));
    sqlite3_close(db);
    return value;
}

GBytes *tl_sample_read_file(const char *path)
{
    char *contents;
    size_t size;
    tl_assert_succeeds(g_file_get_contents(path, &contents, &size, &error));
    return g_bytes_new_take(contents, size);
}

void tl_sample_keep_result(GObject *source, GAsyncResult *result, void *slot)
{
    *(GAsyncResult **)slot = g_object_ref(result);
}

TlReview *tl_sample_review(TlLibrary *library, TlRecording *recording)
{
    g_autoptr(GAsyncResult) result = NULL;
    TlReview *review;
    tl_review_open_async(library, recording, NULL, tl_sample_keep_result, &result);
    tl_run_until(result != NULL);
    tl_assert_succeeds(review = tl_review_open_finish(result, &error));
    return review;
}

void tl_sample_close_library(TlLibrary *library)
{
    GWeakRef weak;
    g_weak_ref_init(&weak, library);
    tl_assert_succeeds(tl_library_flush(library, &error));
    g_object_unref(library);
    /* The last holder may be a thread, which wakes nobody when it lets go. */
    while ((library = g_weak_ref_get(&weak)) != NULL) {
        g_object_unref(library);
        if (!g_main_context_iteration(NULL, FALSE))
            g_usleep(1000);
    }
    g_weak_ref_clear(&weak);
}

/* Generates the benchmark's inputs from fixed seeds. */
#include "tl-bench.h"

#include "tl-correlation.h"
#include "tl-edf-writer.h"
#include "tl-npy.h"
#include "tl-onnx.h"
#include "tl-random.h"
#include "tl-recipe.h"

#include <math.h>

#define RECORDING_SEGMENTS 90
#define SEQUENCE_BATCH 64
/* The principal components that the hybrid keeps on the children of docs/models.md. */
#define HYBRID_LENGTH 319

void tl_bench_check(const GError *error)
{
    if (error == NULL)
        return;
    g_printerr("%s\n", error->message);
    exit(1);
}

/* Red noise, partly shared between the channels, with mains on top; in µV. */
static float *make_signals(const TlRecipe *recipe, size_t n_samples, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *signals = g_new(float, recipe->n_channels *n_samples);
    g_autofree double *levels = g_new0(double, recipe->n_channels);
    for (size_t t = 0; t < n_samples; t++) {
        double shared = tl_random_normal(&random);
        double mains = sin(2 * G_PI * 50 * (double)t / recipe->rate_hz);
        for (size_t c = 0; c < recipe->n_channels; c++) {
            levels[c] = 0.95 * levels[c] + tl_random_normal(&random) + cos((double)c) * shared;
            signals[c * n_samples + t] = (float)(5 * levels[c] + 10 * mains);
        }
    }
    return signals;
}

static void write_array(const char *folder, const char *name, TlShape shape, const float *values)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    tl_npy_write(path, &shape, values, &error);
    tl_bench_check(error);
}

static void write_signals(const char *folder, const TlRecipe *recipe, size_t n_samples)
{
    g_autofree float *signals = make_signals(recipe, n_samples, 0);
    g_autofree char *name = g_strdup_printf("signals-%zu.npy", n_samples);
    write_array(folder, name, (TlShape){2, {(int64_t)recipe->n_channels, (int64_t)n_samples}},
                signals);
}

static void write_matrices(const char *folder, const TlRecipe *recipe, const TlShape *input)
{
    size_t size = tl_shape_size(input), batch = recipe->training.batch;
    g_autofree float *matrices = g_new(float, batch *size);
    g_autoptr(TlCorrelation) plan =
        tl_correlation_new(recipe->n_channels, recipe->scales,
                           (size_t)input->dims[1] / recipe->n_channels, recipe->n_samples);
    for (size_t i = 0; i < batch; i++) {
        g_autofree float *signals = make_signals(recipe, recipe->n_samples, i);
        tl_correlation_run(plan, signals, matrices + i * size);
    }
    write_array(folder, "matrices.npy", tl_shape_prepend(input, (int64_t)batch), matrices);
}

static void drop_dropout(JsonArray *layers)
{
    for (guint i = (guint)tl_json_length(layers); i-- > 0;) {
        JsonObject *layer = json_array_get_object_element(layers, i);
        JsonArray *branches = tl_json_get_array(layer, "branches", NULL);
        for (guint b = 0; b < tl_json_length(branches); b++)
            drop_dropout(json_array_get_array_element(branches, b));
        if (g_str_equal(json_object_get_string_member(layer, "type"), "dropout"))
            json_array_remove_element(layers, i);
    }
}

/* Dropout is left out, since a peer would draw other masks and its losses could not be compared. */
static void write_network(const char *folder, const TlRecipe *recipe, const TlShape *input)
{
    drop_dropout(recipe->layers);
    g_autoptr(GError) error = NULL;
    g_autoptr(TlNetwork) network = tl_network_new_from_layers(input, recipe->layers, 2, 1, &error);
    tl_bench_check(error);

    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, (const char *[]){NULL});
    g_autofree char *path = g_build_filename(folder, "network.onnx", NULL);
    g_file_set_contents(path, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes),
                        &error);
    tl_bench_check(error);
}

static void write_recording(const char *path, const TlRecipe *recipe, size_t n_samples)
{
    g_autoptr(GError) error = NULL;
    g_autofree float *signals = make_signals(recipe, n_samples, 0);
    tl_edf_write_synthetic(path, (const char *const *)recipe->channels, recipe->rate_hz, signals,
                           n_samples, NULL, 0, &error);
    tl_bench_check(error);
}

/* The peers get the samples as the file holds them, rounded to 16 bits. */
static void write_decoded(const char *folder, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, &error);
    tl_bench_check(error);
    size_t n_samples = (size_t)recording->channels[0].n_samples;
    g_autofree double *row = g_new(double, n_samples);
    g_autofree float *samples = g_new(float, recording->n_channels *n_samples);
    for (size_t c = 0; c < recording->n_channels; c++) {
        tl_recording_read(recording, &c, 1, 0, n_samples, row, &error);
        tl_bench_check(error);
        for (size_t t = 0; t < n_samples; t++)
            samples[c * n_samples + t] = (float)row[t];
    }
    write_array(folder, "recording.npy",
                (TlShape){2, {(int64_t)recording->n_channels, (int64_t)n_samples}}, samples);
}

/* A folder named after the recipe, with its network and a batch of noise. */
static void write_sequences(const char *parent, const char *name, int64_t length)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_open(name, &error);
    tl_bench_check(error);
    g_autofree char *folder = g_build_filename(parent, name, NULL);
    g_mkdir_with_parents(folder, 0700);
    write_network(folder, recipe, &(TlShape){2, {1, length}});
    g_autofree float *values = g_new(float, SEQUENCE_BATCH *length);
    TlRandom random = tl_random_stream(1, length);
    for (int64_t i = 0; i < SEQUENCE_BATCH * length; i++)
        values[i] = (float)tl_random_normal(&random);
    write_array(folder, "batch.npy", (TlShape){3, {SEQUENCE_BATCH, 1, length}}, values);
}

void tl_bench_write_inputs(const char *folder)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_open("cwt-net", &error);
    tl_bench_check(error);
    int64_t side = (int64_t)sqrt((double)tl_recipe_input_size(recipe));
    TlShape input = {3, {1, side, side}};

    write_network(folder, recipe, &input);
    write_matrices(folder, recipe, &input);
    write_sequences(folder, "ecg-net", 2000);
    write_sequences(folder, "features-hybrid", HYBRID_LENGTH);
    write_signals(folder, recipe, 512);
    write_signals(folder, recipe, 10625);

    g_autofree char *once = g_build_filename(folder, "recording.edf", NULL);
    g_autofree char *tenfold = g_build_filename(folder, "recording-tenfold.edf", NULL);
    write_recording(once, recipe, RECORDING_SEGMENTS * recipe->n_samples);
    write_recording(tenfold, recipe, 10 * RECORDING_SEGMENTS * recipe->n_samples);
    write_decoded(folder, once);
}

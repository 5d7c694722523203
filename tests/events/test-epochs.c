/* Epochs, ERSP and coherence: on signals with known answers, against MNE, and as commands. */
#include "tl-decomposition.h"
#include "tl-ersp.h"
#include "tl-exclusions.h"
#include "tl-npy.h"
#include "tl-random.h"
#include "tl-test-cli.h"
#include "tl-test-planted.h"
#include "tl-test-signals.h"
#include "tl-trial-reader.h"

#include <math.h>

#define RATE_HZ 100
#define EEGLAB "formats/eeglab/eeglab_data.set"

static GArray *new_marks(const double *onsets_s, size_t count)
{
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(TlEvent));
    for (size_t i = 0; i < count; i++)
        g_array_append_vals(marks, &(TlEvent){onsets_s[i], 0, (char *)"go"}, 1);
    return marks;
}

static TlEpochSettings *new_settings(const char *names)
{
    TlEpochSettings *settings = tl_epoch_settings_new();
    g_strfreev(settings->names);
    settings->names = g_strsplit(names, ",", -1);
    return settings;
}

/* C3 counts its samples, so a value tells where it was read. */
static void test_trials_are_placed(void)
{
    enum {
        N = 30 * RATE_HZ
    };
    g_autofree float *rows = g_new0(float, 3 * N);
    for (size_t t = 0; t < N; t++)
        rows[t] = (float)t;
    rows[N + 750] = NAN;
    rows[N + 1750] = 500;
    rows[2 * N + 2050] = 500;
    g_autoptr(TlRecording) recording = tl_test_open_signals("C3,C4,EOG", RATE_HZ, rows, N);
    /* Five seconds are missing after the first ten. */
    recording->spans = (TlSpan[]){{0, 10, 0}, {15, 20, 10}};
    recording->n_spans = 2;
    const double onsets_s[] = {0.19, 0.2, 3.004, 5, 7, 9.19, 9.2, 12, 15.1, 18, 22, 25, 34.5};
    g_autoptr(GArray) marks = new_marks(onsets_s, G_N_ELEMENTS(onsets_s));
    g_autoptr(GArray) exclusions = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_array_append_vals(exclusions, &(TlExclusion){5.7, 6, 1}, 1);
    g_autoptr(TlEpochSettings) settings = new_settings("go");
    settings->baseline = false;
    settings->reject_above = 400;
    TlEpochSource source = {recording, marks, exclusions};
    g_autoptr(TlEpochs) epochs = tl_epochs_new(&source, settings, NULL, NULL);
    g_autofree char *tally = tl_epochs_describe(epochs);
    g_assert_cmpstr(tally, ==,
                    "5 trials · left out: 5 across a break or an end, 1 under an artefact mark, "
                    "1 with invalid samples, 1 too large");
    g_assert_cmpuint(epochs->n_samples, ==, 101);
    const double at_event[] = {20, 300, 919, 1300, 2000};
    g_autofree float *image = tl_epochs_read_image(epochs, 0, 101, NULL, NULL);
    double sum = 0, squares = 0;
    for (size_t i = 0; i < 5; i++) {
        g_assert_cmpfloat(image[i * 101 + 20], ==, at_event[i]);
        sum += at_event[i];
        squares += at_event[i] * at_event[i];
    }
    g_assert_cmpfloat_with_epsilon(epochs->average[20], sum / 5, 1e-9);
    g_assert_cmpfloat_with_epsilon(epochs->errors[20], sqrt((squares - sum * sum / 5) / 4 / 5),
                                   1e-9);

    /* Without C4, its mark, its hole and its spike cost nothing. */
    g_autoptr(GArray) bad = g_array_new(FALSE, FALSE, sizeof(int64_t));
    g_array_append_vals(bad, &(int64_t){1}, 1);
    source.bad = bad;
    settings->baseline = true;
    g_autoptr(TlEpochs) more = tl_epochs_new(&source, settings, NULL, NULL);
    g_assert_cmpuint(more->trials->len, ==, 8);
    g_assert_cmpfloat_with_epsilon(more->average[20], 10, 1e-9);

    g_autoptr(GError) error = NULL;
    settings->to_s = 25;
    g_assert_null(tl_epochs_new(&source, settings, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "0 trials · left out: 13 across");
    settings->low_pass_hz = 50;
    g_assert_null(tl_epochs_new(&source, settings, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "below 50 Hz");
}

/* A rhythm doubles after each event: in C3 at one phase to it, in C4 at any. */
static void test_planted_rhythm(void)
{
    enum {
        N_TRIALS = 60,
        TRIAL = 4 * RATE_HZ,
        N = N_TRIALS * TRIAL,
        ROW = 14
    };
    const double hz = 3 * pow(20.0 / 3, ROW / 21.0);
    g_autofree float *rows = g_new(float, 2 * N);
    double onsets_s[N_TRIALS];
    TlRandom random = tl_random_stream(1, 0);
    for (size_t i = 0; i < N_TRIALS; i++) {
        const double phase = 2 * G_PI * tl_random_uniform(&random);
        onsets_s[i] = 4 * (double)i + 2;
        for (size_t t = 0; t < TRIAL; t++) {
            const double since_s = (double)t / RATE_HZ - 2, size = since_s >= 0 ? 20 : 10;
            rows[i * TRIAL + t] = (float)(1000 + size * sin(2 * G_PI * hz * since_s));
            rows[N + i * TRIAL + t] = (float)(size * sin(2 * G_PI * hz * since_s + phase));
        }
    }
    /* Beyond the first epoch, but within reach of its last wavelets; a mark must keep it out. */
    rows[290] = 1e6;
    g_autoptr(GArray) exclusions = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_array_append_vals(exclusions, &(TlExclusion){2.9, 2.9, -1}, 1);
    g_autoptr(TlRecording) recording = tl_test_open_signals("C3,C4", RATE_HZ, rows, N);
    g_autoptr(GArray) marks = new_marks(onsets_s, N_TRIALS);
    g_autoptr(TlEpochSettings) settings = new_settings("go");
    settings->from_s = settings->baseline_from_s = -0.8;
    settings->baseline_to_s = -0.4;
    g_autoptr(TlEpochs) epochs =
        tl_epochs_new(&(TlEpochSource){recording, marks, exclusions}, settings, NULL, NULL);
    g_autoptr(TlErsp) ersp = tl_ersp_new(epochs, 0, 2, NULL, NULL);
    g_assert_cmpuint(epochs->trials->len, ==, N_TRIALS);
    g_assert_cmpfloat_with_epsilon(ersp->times_s[ersp->n_times - 1], 0.8, 1e-9);
    for (size_t row = 0; row < 2; row++) {
        const size_t first = (row * TL_ERSP_FREQUENCIES + ROW) * ersp->n_times;
        const size_t last = first + ersp->n_times - 1;
        g_assert_cmpfloat_with_epsilon(ersp->power_db[first], 0, 0.05);
        g_assert_cmpfloat_with_epsilon(ersp->power_db[last], 20 * log10(2), 0.05);
        if (row == 0)
            g_assert_cmpfloat(ersp->coherence[last], >, 0.999);
        else
            g_assert_cmpfloat(ersp->coherence[last], <, 0.3);
    }
}

static void assert_close(const char *what, const float *found, const float *expected, size_t count,
                         double tolerance)
{
    const double difference = tl_test_max_difference(found, expected, count);
    g_test_message("%s: largest difference %.2g", what, difference);
    g_assert_cmpfloat(difference, <, tolerance);
}

static void assert_average(const TlEpochs *epochs, const char *fixture, double tolerance)
{
    TlShape shape;
    g_autofree float *expected = tl_test_load_npy(fixture, &shape);
    const size_t count = epochs->n_rows * epochs->n_samples;
    g_assert_cmpuint(tl_shape_size(&shape), ==, count);
    g_autofree float *found = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        found[i] = (float)epochs->average[i];
    assert_close(fixture, found, expected, count, tolerance);
}

static void test_against_mne(void)
{
    const char *path = tl_test_data(EEGLAB);
    if (path == NULL)
        return;
    g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, NULL);
    g_autoptr(TlEpochSettings) settings = new_settings("square");
    g_autoptr(TlEpochs) epochs = tl_epochs_new(&(TlEpochSource){recording}, settings, NULL, NULL);
    g_assert_cmpuint(epochs->trials->len, ==, 80);
    assert_average(epochs, "events/fixtures/average.npy", 1e-4);

    g_autofree float *expected_sizes = tl_test_load_npy("events/fixtures/trial-sizes.npy", NULL);
    g_auto(TlTrialReader) reader = {epochs, 0, 32, true};
    g_autofree double *values = g_new(double, 32 * 129);
    float sizes[80 * 32];
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        double squares = 0;
        if (i % 32 == 0)
            g_assert_true(
                tl_trial_reader_epoch(&reader, tl_epochs_trial(epochs, i / 32), values, NULL));
        for (size_t t = 0; t < 129; t++)
            squares += pow(values[i % 32 * 129 + t], 2);
        sizes[i] = (float)sqrt(squares / 129);
    }
    assert_close("single trials", sizes, expected_sizes, G_N_ELEMENTS(sizes), 1e-4);

    g_autofree float *expected = tl_test_load_npy("events/fixtures/perturbation.npy", NULL);
    g_autoptr(TlErsp) ersp = tl_ersp_new(epochs, 30, 1, NULL, NULL);
    g_assert_cmpuint(ersp->n_times, ==, 65);
    assert_close("ERSP", ersp->power_db, expected, 22 * 65, 1e-3);
    assert_close("coherence", ersp->coherence, expected + 22 * 65, 22 * 65, 1e-4);

    /* Filtered, re-referenced and rejected, without the three trials at either end. */
    double onsets_s[74];
    for (size_t i = 0; i < G_N_ELEMENTS(onsets_s); i++)
        onsets_s[i] = tl_epochs_trial(epochs, i + 3)->onset_s;
    g_autoptr(GArray) marks = new_marks(onsets_s, G_N_ELEMENTS(onsets_s));
    const TlEpochSettings other = {(GStrv)(const char *[]){"go", NULL},
                                   -0.5,
                                   0.5,
                                   true,
                                   -0.25,
                                   -0.125,
                                   0.5,
                                   30,
                                   110,
                                   true,
                                   3,
                                   20};
    g_autoptr(TlEpochs) kept =
        tl_epochs_new(&(TlEpochSource){recording, marks}, &other, NULL, NULL);
    g_assert_cmpuint(kept->trials->len, ==, 67);
    assert_average(kept, "events/fixtures/average-filtered.npy", 1e-3);
}

static void test_stored_components(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(tl_test_write_planted(), NULL, NULL);
    g_autoptr(TlDecomposition) fitted = tl_decomposition_fit(recording, NULL, NULL, NULL, NULL);
    g_autofree char *text = tl_decomposition_to_text(fitted, 5);
    g_autoptr(TlDecomposition) parsed = tl_decomposition_parse(text, recording, NULL);
    g_autofree char *again = tl_decomposition_to_text(parsed, parsed->removed);
    g_assert_cmpstr(again, ==, text);
    g_assert_cmpuint(tl_decomposition_suggested(parsed), ==, 1);

    static const char *const harms[][2] = {
        {"[0,1,", "[0,0,"},
        {"[0,1,", "[0,7,"},
        {"[0,1,", "[0,"},
        {"\"mixing\":[", "\"mixing\":[1,"},
        {"\"unmixing\"", "\"other\""},
        {"\"step_hz\"", "\"other\""},
        {"\"spectra_db\":[", "\"spectra_db\":[1,"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(harms); i++) {
        g_autoptr(GString) harmed = g_string_new(text);
        g_assert_cmpuint(g_string_replace(harmed, harms[i][0], harms[i][1], 1), ==, 1);
        g_assert_null(tl_decomposition_parse(harmed->str, recording, &error));
        tl_assert_failure(error, TL_ERROR_DAMAGED, "components are damaged");
    }
    g_autoptr(GString) newer = g_string_new(text);
    g_string_replace(newer, "\"version\":1", "\"version\":2", 1);
    g_assert_null(tl_decomposition_parse(newer->str, recording, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "stored components");
}

static double figure(JsonNode *result, const char *path)
{
    return tl_test_figure(json_node_get_object(result), path);
}

static void assert_shape(const char *name, TlShape expected)
{
    TlShape shape;
    g_autofree float *values = tl_npy_read(tl_test_scratch(name), &shape, NULL);
    g_assert_nonnull(values);
    g_assert_true(tl_shape_equal(&shape, &expected));
}

static void test_commands(void)
{
    const char *file = tl_test_write_planted(), *db = tl_test_scratch("s.db");
    const char *folder = tl_test_scratch("dump"), *pdf = tl_test_scratch("report.pdf");
    JsonNode *raw = tl_test_cli_json("epochs", file, "--event", "go", "--ersp", "--dump", folder);
    g_assert_cmpfloat_with_epsilon(figure(raw, "channels.0.peak"), 200, 5);
    g_assert_cmpfloat_with_epsilon(figure(raw, "channels.5.peak_s"), 0.3, 0.015);
    g_assert_cmpfloat(figure(raw, "channels.0.itc.0.70"), >, 0.99);
    assert_shape("dump/epochs.npy", (TlShape){3, {15, 7, 101}});
    assert_shape("dump/average.npy", (TlShape){2, {7, 101}});
    assert_shape("dump/ersp.npy", (TlShape){3, {7, 22, 101}});

    JsonNode *found =
        tl_test_cli_json("ica", file, "--remove", "suggested", "--db", db, "--dump", folder);
    g_assert_cmpfloat(figure(found, "removed.0"), ==, 0);
    g_assert_cmpfloat(figure(found, "components.0.variance_share"), >, 0.8);
    assert_shape("dump/removal.npy", (TlShape){2, {7, 7}});
    /* The session's removal takes the blink and leaves the response. Both follow the event, so they
     * are not quite independent, and some of one stays with the other. */
    JsonNode *clean = tl_test_cli_json("epochs", file, "--event", "go", "--db", db);
    g_assert_cmpfloat(fabs(figure(clean, "channels.0.peak")), <, 30);
    g_assert_cmpfloat_with_epsilon(figure(clean, "channels.5.peak"), 40, 4);
    tl_test_assert_contains(tl_test_cli("epochs", file, "--db", db).out, "Removed: IC 0");

    g_assert_cmpint(tl_test_cli("report", "--db", db, "--session", "1", "--out", pdf).status, ==,
                    0);
    g_autofree char *words = NULL;
    g_assert_true(g_spawn_sync(NULL, (char **)(const char *[]){"pdftotext", pdf, "-", NULL}, NULL,
                               G_SPAWN_SEARCH_PATH, NULL, NULL, &words, NULL, NULL, NULL));
    tl_test_assert_contains(words, "IC 0 · Blinks");
    tl_test_assert_contains(words, "15 trials");
    tl_test_assert_contains(words, "ITC of P");

    tl_test_cli_assert_fails(tl_test_cli("epochs", file), 2, "“go” (15), “stop” (15)");
    tl_test_cli_assert_fails(tl_test_cli("epochs", file, "--event", "go", "--event", "Stop"), 1,
                             "no event named “Stop”");
    tl_test_cli_assert_fails(tl_test_cli("epochs", file, "--event", "go", "--baseline=-1,0"), 2,
                             "within the epoch");
    tl_test_cli_assert_fails(tl_test_cli("ica", file, "--remove", "7"), 2, "--remove");
    tl_test_cli_assert_fails(tl_test_cli("ica", file, "--db", db, "--seed", "1"), 2, "--refit");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/epochs/placed", test_trials_are_placed);
    g_test_add_func("/epochs/planted-rhythm", test_planted_rhythm);
    g_test_add_func("/epochs/mne", test_against_mne);
    g_test_add_func("/epochs/stored-components", test_stored_components);
    g_test_add_func("/epochs/commands", test_commands);
    return g_test_run();
}

/* What holds above the formats: import settings, attachments, fingerprints, threads, electrodes. */
#include "tl-electrodes.h"
#include "tl-expected.h"
#include "tl-random.h"

#include <math.h>
#include <unistd.h>

static void test_settings_fill_in(void)
{
    const char *path = tl_test_specimen("mat/columns.mat");
    g_autoptr(TlRecording) bare = tl_test_open(path, NULL);
    GError *error = NULL;
    g_assert_false(tl_recording_require(bare, TL_MISSING_RATE | TL_MISSING_LABELS, &error));
    tl_test_assert_contains(error->message, "--labels");
    tl_assert_failure(error, TL_ERROR_INCOMPLETE, "--rate");
    g_auto(GStrv) labels = g_strsplit(" T3 ,EKG,Resp", ",", -1);
    g_autoptr(TlRecording) told = tl_test_open(path, &(TlImportSettings){12, labels, (char *)"mV"});
    g_assert_true(tl_recording_require(told, G_MAXUINT32, NULL));
    g_assert_cmpfloat(told->duration_s, ==, 2);
    g_assert_cmpstr(told->channels[0].label, ==, "T3");
    g_assert_cmpfloat(told->channels[0].microvolts_per_unit, ==, 1000);
    g_assert_true(told->channels[0].kind == TL_CHANNEL_EEG &&
                  told->channels[1].kind == TL_CHANNEL_ECG &&
                  told->channels[2].kind == TL_CHANNEL_OTHER);
    g_autoptr(TlImportSettings) preset =
        tl_import_settings_new_preset(tl_import_settings_suggest_preset(19), NULL);
    g_assert_null(tl_recording_open(path, preset, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "3 channels, but 19 labels");
    g_assert_null(tl_recording_open(path, &(TlImportSettings){.rate_hz = -1}, &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "rate");
    g_assert_null(tl_import_settings_new_preset("other", &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "adhd-children");
}

static void test_settings_do_not_overrule(void)
{
    g_auto(GStrv) labels = g_strsplit("O1,O2,Oz,Pz", ",", -1);
    const TlImportSettings settings = {100, labels, (char *)"mV"};
    g_autoptr(TlRecording) plain = tl_test_open(tl_test_specimen("edf/plain.edf"), NULL);
    g_autoptr(TlRecording) told = tl_test_open(plain->path, &settings);
    tl_test_assert_same_recording(told, plain);
    tl_test_assert_warning(told, "100 Hz, was ignored");
    tl_test_assert_warning(told, "labels given were ignored");
    tl_test_assert_warning(told, "mV, was ignored");
    g_autoptr(TlRecording) numbered = tl_test_open(tl_test_specimen("text/openbci.txt"), &settings);
    g_assert_cmpstr(numbered->channels[3].label, ==, "Pz");
}

static void test_settings_stored(void)
{
    g_autoptr(TlImportSettings) settings = tl_import_settings_new_preset("adhd-children", NULL);
    settings->variable = g_strdup("x");
    settings->annotation_files = g_strsplit("/a.edf", ",", -1);
    g_autoptr(JsonObject) json = tl_import_settings_to_json(settings);
    g_autoptr(TlImportSettings) again = tl_import_settings_from_json(json, NULL);
    g_assert_cmpfloat(again->rate_hz, ==, 128);
    g_assert_cmpstr(again->unit, ==, "a.u.");
    g_assert_cmpstr(again->variable, ==, "x");
    g_assert_cmpstrv(again->labels, settings->labels);
    g_assert_cmpstrv(again->annotation_files, settings->annotation_files);
    json_object_set_int_member(json, "version", 2);
    GError *error = NULL;
    g_assert_null(tl_import_settings_from_json(json, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "newer version");
}

static void test_choice_of_variable(void)
{
    g_autoptr(TlRecording) preview = tl_test_open(tl_test_specimen("mat/several.mat"), NULL);
    g_assert_cmpstrv(preview->variables, ((const char *const[]){"large", "small", NULL}));
    g_assert_cmpuint(preview->n_channels, ==, 2);
    GError *error = NULL;
    g_assert_false(tl_recording_require(preview, TL_MISSING_VARIABLE, &error));
    tl_assert_failure(error, TL_ERROR_INCOMPLETE, "(large, small)");
    g_assert_null(
        tl_recording_open(preview->path, &(TlImportSettings){.variable = (char *)"y"}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "no matrix “y”");
}

/* The annotations' clock starts a quarter of a second before this recording's first sample. */
static void test_attached_annotations(void)
{
    char *files[] = {(char *)tl_test_specimen("edf/notes.edf"), NULL};
    const TlImportSettings settings = {.annotation_files = files};
    g_autoptr(TlRecording) recording =
        tl_test_open(tl_test_specimen("edf/short-records.edf"), &settings);
    g_assert_cmpuint(recording->n_events, ==, 3);
    g_assert_cmpstr(recording->events[1].text, ==, "Stage W");
    g_assert_cmpfloat(recording->events[1].onset_s, ==, 0.75);
    g_assert_true(tl_recording_owns_file(recording, files[0]));
    files[0] = (char *)tl_test_specimen("edf/plus.edf");
    GError *error = NULL;
    g_assert_null(tl_recording_open(recording->path, &settings, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "holds signals");
}

/* Sessions store it, so it may never change. This is `cat a.hea a.dat | sha256sum`. */
static void test_fingerprint(void)
{
    const char *data = tl_test_write("a.dat", "abcd", -1);
    tl_test_write("a.hea", "a 1 8\na.dat 16 4\n", -1);
    char *files[] = {(char *)tl_test_specimen("edf/notes.edf"), NULL};
    g_autoptr(TlRecording) recording =
        tl_test_open(data, &(TlImportSettings){.annotation_files = files});
    g_autofree char *digest = tl_recording_fingerprint(recording, NULL, NULL);
    g_assert_cmpstr(digest, ==, "d36bc58b126e6f38c5c4559f13f9d9aeba429669659c3bf07bd3491975af7937");
}

static void test_not_a_file(void)
{
    GError *error = NULL;
    g_assert_null(tl_recording_open(tl_test_scratch("absent.edf"), NULL, &error));
    tl_assert_failure(error, TL_ERROR_IO, "absent.edf: cannot be read");
    g_assert_null(tl_recording_open(tl_test_scratch("."), NULL, &error));
    tl_assert_failure(error, TL_ERROR_IO, "is a folder");
}

static void test_header_stays_in_its_folder(void)
{
    tl_test_write("outside.dat", "abcd", -1);
    GError *error = NULL;
    g_assert_null(tl_recording_open(tl_test_write("in/a.hea", "a 1 8\n../outside.dat 16\n", -1),
                                    NULL, &error));
    tl_assert_failure(error, TL_ERROR_IO, "“outside.dat”, which is missing");
}

/* The search for gaps reads few records; it must find what reading them all would. */
static void test_random_gaps(void)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        TlRandom random = tl_random_stream(seed, 0);
        const size_t n_records = 1 + tl_random_below(&random, 300);
        g_autoptr(GString) file = g_string_new(NULL);
        g_string_printf(file,
                        "%-168s01.01.2000.00.00%-8d%-44s%-8zu%-8d%-4d%-16s%-176s%-16s%-16s%-16s%-"
                        "16s%-176s%-8d%-72d",
                        "0", 768, "EDF+D", n_records, 1, 2, "Cz", "EDF Annotations", "uV",
                        "0       0", "1       1", "0       0", "1       1", 1, 8);
        g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(TlSpan));
        for (size_t record = 0, onset = 0; record < n_records; record++, onset++) {
            const bool gap = record > 0 && tl_random_below(&random, 2 + 3 * seed) == 0;
            onset += gap ? 1 + tl_random_below(&random, 9) : 0;
            if (gap || record == 0)
                g_array_append_val(spans, ((TlSpan){(double)onset, 0, (double)record}));
            g_array_index(spans, TlSpan, spans->len - 1).duration_s++;
            char bytes[18] = {0};
            g_snprintf(bytes + 2, 16, "+%zu\x14\x14", onset);
            g_string_append_len(file, bytes, sizeof bytes);
        }
        g_autoptr(TlRecording) recording =
            tl_test_open(tl_test_write("a.edf", file->str, (gssize)file->len), NULL);
        tl_test_assert_spans(recording, (void *)spans->data, spans->len);
        tl_test_assert_warning(recording, NULL);
    }
}

static void test_limits(void)
{
    g_autoptr(GByteArray) beats = g_byte_array_new();
    for (size_t i = 0; i <= 2000000; i++)
        g_byte_array_append(beats, (const uint8_t[]){1, 1 << 2}, 2);
    tl_test_write("a.atr", beats->data, beats->len);
    GError *error = NULL;
    g_assert_null(tl_recording_open(tl_test_write("a.hea", "a 0\n", -1), NULL, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "more events than the limit");
    g_autofree char *comment = g_strnfill(9000, '#');
    g_autofree char *header = g_strconcat("b 0\n", comment, NULL);
    const char *path = tl_test_write("b.hea", header, -1);
    g_assert_no_errno(truncate(path, 17 << 20));
    g_assert_null(tl_recording_open(path, NULL, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "16 MiB");
}

static void *read_and_reopen(void *data)
{
    const TlRecording *shared = data;
    for (size_t i = 0; i < 10; i++) {
        g_autoptr(TlRecording) own = tl_test_open(shared->path, NULL);
        tl_test_assert_same_recording(shared, own);
    }
    return NULL;
}

static void test_threads(void)
{
    static const char *const names[] = {"sound/16.flac", "mat/rows.mat", "eeglab/version-7.3.set",
                                        "wfdb/format-516.hea"};
    g_autoptr(GPtrArray) recordings =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_recording_unref);
    GThread *threads[2 * G_N_ELEMENTS(names)];
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        g_ptr_array_add(recordings, tl_test_open(tl_test_specimen(names[i]), NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("reader", read_and_reopen, recordings->pdata[i / 2]);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        g_thread_join(threads[i]);
}

static void test_electrode_names(void)
{
    static const char *const cases[][2] = {
        {"EEG Fp1-Ref", "Fp1"}, {"FP1", "Fp1"},   {"Fc5.", "FC5"},      {" t3 ", "T7"},
        {"EEG T6-LE", "P8"},    {"C3-A2", "C3"},  {"C4:M1", "C4"},      {"RAW_TP9", "TP9"},
        {"Iz..", "Iz"},         {"Fp1-F3", NULL}, {"EEG Fpz-Cz", NULL}, {"ECG", NULL},
        {"EEG", NULL},          {"", NULL},       {"\xFF", NULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(tl_electrode_name(cases[i][0]), ==, cases[i][1]);
    g_assert_true(tl_labels_match("EEG T5-REF", "p7") && tl_labels_match(" Débit", "DÉBIT "));
    g_assert_false(tl_labels_match("Fp1", "Fp1-F3") || tl_labels_match("MLII", "V5"));
}

/* Against EEGLAB's polar coordinates of the ideal 10-20 sphere, whose ring has radius 0.5. */
static void test_electrode_positions(void)
{
    static const struct {
        const char *label;
        double angle_deg;
        double radius;
    } cases[] = {{"Cz", 0, 0},     {"Fz", 0, 0.25},    {"Fp1", -18, 0.5},
                 {"F8", 54, 0.5},  {"T3", -90, 0.5},   {"C4", 90, 0.25},
                 {"O2", 162, 0.5}, {"F3", -39, 0.333}, {"P4", 141, 0.333}};
    double x = 0;
    double y = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const double angle = cases[i].angle_deg * G_PI / 180;
        g_assert_true(tl_electrode_position(cases[i].label, &x, &y));
        g_assert_cmpfloat(
            hypot(x - 2 * cases[i].radius * sin(angle), y - 2 * cases[i].radius * cos(angle)), <,
            0.03);
    }
    g_assert_false(tl_electrode_position("ECG", &x, &y));
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/settings/fill-in", test_settings_fill_in);
    g_test_add_func("/settings/do-not-overrule", test_settings_do_not_overrule);
    g_test_add_func("/settings/stored", test_settings_stored);
    g_test_add_func("/choice-of-variable", test_choice_of_variable);
    g_test_add_func("/attached-annotations", test_attached_annotations);
    g_test_add_func("/fingerprint", test_fingerprint);
    g_test_add_func("/not-a-file", test_not_a_file);
    g_test_add_func("/header-stays-in-its-folder", test_header_stays_in_its_folder);
    g_test_add_func("/random-gaps", test_random_gaps);
    g_test_add_func("/limits", test_limits);
    g_test_add_func("/threads", test_threads);
    g_test_add_func("/electrodes/names", test_electrode_names);
    g_test_add_func("/electrodes/positions", test_electrode_positions);
    return g_test_run();
}

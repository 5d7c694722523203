/* Loads expected.json files, and compares recordings. */
#include "tl-expected.h"

#include <math.h>

static void free_expected(void *data)
{
    TlExpected *expected = data;
    json_object_unref(expected->json);
    g_free(expected->path);
    g_free(expected);
}

static void add_list(const char *folder, bool generated, const char *prefix,
                     bool (*filter)(const TlExpected *), GTestDataFunc test)
{
    g_autofree char *list = g_build_filename(folder, "expected.json", NULL);
    g_autoptr(JsonParser) parser = json_parser_new();
    g_assert_true(json_parser_load_from_file(parser, list, NULL));
    JsonArray *entries = json_node_get_array(json_parser_get_root(parser));
    for (guint i = 0; i < json_array_get_length(entries); i++) {
        JsonObject *json = json_array_get_object_element(entries, i);
        const char *file = json_object_get_string_member(json, "file");
        TlExpected *expected = g_new(TlExpected, 1);
        *expected =
            (TlExpected){json_object_ref(json), g_build_filename(folder, file, NULL), generated};
        g_autofree char *name =
            g_strconcat(prefix, generated ? "/generated/" : "/real/", file, NULL);
        if (filter(expected))
            g_test_add_data_func_full(name, expected, test, free_expected);
        else
            free_expected(expected);
    }
}

void tl_expected_add_tests(const char *prefix, bool (*filter)(const TlExpected *),
                           GTestDataFunc test)
{
    g_autofree char *generated =
        g_test_build_filename(G_TEST_DIST, "io", "fixtures", "files", NULL);
    add_list(generated, true, prefix, filter, test);
    const char *data = g_getenv("TRACELIGHT_TEST_DATA");
    if (data != NULL && *data != '\0') {
        g_autofree char *real = g_build_filename(data, "formats", NULL);
        add_list(real, false, prefix, filter, test);
    }
}

bool tl_expected_opens(const TlExpected *expected)
{
    return !json_object_has_member(expected->json, "error");
}

TlRecording *tl_expected_try(const TlExpected *expected, const char *path, GError **error)
{
    g_autoptr(TlImportSettings) settings =
        tl_import_settings_from_json(tl_json_get_object(expected->json, "settings", NULL), NULL);
    return tl_recording_open(path, settings, error);
}

TlRecording *tl_expected_open(const TlExpected *expected)
{
    g_autoptr(GError) error = NULL;
    TlRecording *recording = tl_expected_try(expected, expected->path, &error);
    g_assert_no_error(error);
    return recording;
}

GStrv tl_expected_companions(const TlExpected *expected)
{
    GStrv names = tl_json_dup_strings(expected->json, "parts", NULL);
    if (names == NULL)
        names = tl_json_dup_strings(expected->json, "sidecars", NULL);
    return names != NULL ? names : g_new0(char *, 1);
}

static const char *copy_file(const char *path, const char *name)
{
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    return tl_test_write(name, bytes, (gssize)size);
}

const char *tl_expected_copy(const TlExpected *expected, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(expected->path);
    g_auto(GStrv) companions = tl_expected_companions(expected);
    for (char **companion = companions; *companion != NULL; companion++) {
        g_autofree char *path = g_build_filename(folder, *companion, NULL);
        copy_file(path, *companion);
    }
    return copy_file(expected->path, name);
}

const char *tl_test_specimen(const char *name)
{
    return g_test_get_filename(G_TEST_DIST, "io", "fixtures", "files", name, NULL);
}

TlRecording *tl_test_open(const char *path, const TlImportSettings *settings)
{
    g_autoptr(GError) error = NULL;
    TlRecording *recording = tl_recording_open(path, settings, &error);
    g_assert_no_error(error);
    return recording;
}

double *tl_test_read_channel(const TlRecording *recording, size_t index)
{
    const size_t count = (size_t)recording->channels[index].n_samples;
    double *values = g_new(double, count + 1);
    g_autoptr(GError) error = NULL;
    tl_recording_read(recording, &index, 1, 0, count, values, &error);
    g_assert_no_error(error);
    return values;
}

bool tl_test_same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void assert_same_channel(const TlRecording *a, const TlRecording *b, size_t index)
{
    const TlChannel *first = &a->channels[index];
    const TlChannel *second = &b->channels[index];
    g_assert_cmpstr(first->label, ==, second->label);
    g_assert_cmpstr(first->unit, ==, second->unit);
    g_assert_cmpfloat(first->rate_hz, ==, second->rate_hz);
    g_assert_cmpint(first->n_samples, ==, second->n_samples);
    const size_t count = (size_t)MIN(first->n_samples, 500);
    g_autofree double *values = g_new(double, 2 * count + 1);
    g_assert_true(tl_recording_read(a, &index, 1, 0, count, values, NULL));
    g_assert_true(tl_recording_read(b, &index, 1, 0, count, values + count, NULL));
    for (size_t i = 0; i < count; i++)
        g_assert_true(tl_test_same(values[i], values[count + i]));
}

void tl_test_assert_spans(const TlRecording *recording, const TlSpan *spans, size_t count)
{
    g_assert_cmpuint(recording->n_spans, ==, count);
    for (size_t i = 0; i < count; i++) {
        g_assert_cmpfloat(recording->spans[i].onset_s, ==, spans[i].onset_s);
        g_assert_cmpfloat(recording->spans[i].duration_s, ==, spans[i].duration_s);
        g_assert_cmpfloat(recording->spans[i].stored_s, ==, spans[i].stored_s);
    }
}

void tl_test_assert_same_recording(const TlRecording *a, const TlRecording *b)
{
    g_assert_cmpuint(a->n_channels, ==, b->n_channels);
    g_assert_cmpuint(a->missing, ==, b->missing);
    for (size_t i = 0; i < a->n_channels; i++)
        assert_same_channel(a, b, i);
    tl_test_assert_spans(a, b->spans, b->n_spans);
    if (a->events_pending || b->events_pending)
        return;
    g_assert_cmpuint(a->n_events, ==, b->n_events);
    for (size_t i = 0; i < a->n_events; i++) {
        g_assert_cmpfloat(a->events[i].onset_s, ==, b->events[i].onset_s);
        g_assert_cmpstr(a->events[i].text, ==, b->events[i].text);
    }
}

void tl_test_assert_warning(const TlRecording *recording, const char *part)
{
    g_autofree char *warnings = g_strjoinv("\n", recording->warnings);
    if (part == NULL)
        g_assert_cmpstr(warnings, ==, "");
    else
        tl_test_assert_contains(warnings, part);
}

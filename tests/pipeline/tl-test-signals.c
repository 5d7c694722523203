/* Writes generated signals to scratch files. */
#include "tl-test-signals.h"

#include "tl-edf-writer.h"
#include "tl-random.h"

#include <math.h>

const char *tl_test_write_signals(const char *name, const char *labels, double rate_hz,
                                  const float *rows, size_t n_samples)
{
    g_auto(GStrv) names = g_strsplit(labels, ",", -1);
    g_autoptr(GString) text = g_string_new("time (s),");
    g_string_append(text, labels);
    for (size_t i = 0; i < n_samples; i++) {
        g_string_append_printf(text, "\n%.10f", (double)i / rate_hz);
        for (size_t row = 0; names[row] != NULL; row++)
            g_string_append_printf(text, ",%.9g", rows[row * n_samples + i]);
    }
    g_string_append_c(text, '\n');
    return tl_test_write(name, text->str, -1);
}

TlRecording *tl_test_open_signals(const char *labels, double rate_hz, const float *rows,
                                  size_t n_samples)
{
    g_autofree char *name = g_uuid_string_random();
    g_autoptr(GError) error = NULL;
    TlRecording *recording = tl_recording_open(
        tl_test_write_signals(name, labels, rate_hz, rows, n_samples), NULL, &error);
    g_assert_no_error(error);
    return recording;
}

float *tl_test_noisy_rows(size_t n_rows, size_t n_samples, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *rows = g_new(float, n_rows *n_samples);
    for (size_t i = 0; i < n_rows * n_samples; i++)
        rows[i] = (float)(10 * tl_random_normal(&random));
    return rows;
}

TlRecipe *tl_test_try_recipe(const char *name, const char *const *changes, GError **error)
{
    g_auto(GStrv) quoted = g_strdupv((char **)changes);
    for (size_t i = 0; quoted[i] != NULL; i++)
        g_strdelimit(quoted[i], "'", '"');
    g_autoptr(GError) unexpected = NULL;
    g_autoptr(TlRecipe) bundled = tl_recipe_open(name, &unexpected);
    g_assert_no_error(unexpected);
    TlRecipe *recipe =
        tl_recipe_change(bundled, (const char *const *)quoted, error != NULL ? error : &unexpected);
    g_assert_no_error(unexpected);
    return recipe;
}

double tl_test_figure(JsonObject *object, const char *path)
{
    g_auto(GStrv) keys = g_strsplit(path, ".", -1);
    JsonNode *node = json_object_get_member(object, keys[0]);
    for (size_t i = 1; keys[i] != NULL && node != NULL; i++)
        node = JSON_NODE_HOLDS_ARRAY(node)
                   ? json_array_get_element(json_node_get_array(node),
                                            (guint)g_ascii_strtoull(keys[i], NULL, 10))
                   : json_object_get_member(json_node_get_object(node), keys[i]);
    if (node == NULL || !JSON_NODE_HOLDS_VALUE(node))
        g_error("no number at %s", path);
    return json_node_get_double(node);
}

static void add_tone(float *row, size_t n_samples, double cycles_per_sample, double amplitude)
{
    for (size_t i = 0; i < n_samples; i++)
        row[i] += (float)(amplitude * sin(2 * G_PI * cycles_per_sample * (double)i));
}

const char *tl_test_write_cohort(const TlTestCohort *cohort)
{
    g_auto(GStrv) labels =
        g_strsplit(cohort->labels != NULL ? cohort->labels : "F3,F4,O1,O2", ",", -1);
    const size_t n_channels = g_strv_length(labels);
    const double rate_hz = cohort->rate_hz > 0 ? cohort->rate_hz : 128;
    const size_t n = (size_t)(rate_hz * (cohort->length_s > 0 ? cohort->length_s : 16));
    g_autoptr(GString) table = g_string_new("file,person,label,group,age\n");
    for (size_t person = 0; person < cohort->n_people; person++) {
        const size_t label = person % cohort->n_classes;
        g_autofree float *rows = tl_test_noisy_rows(n_channels, n, person);
        TlRandom random = tl_random_stream(person, 1);
        for (size_t channel = 0; channel < n_channels; channel++) {
            float *row = rows + channel * n;
            add_tone(row, n, (6 + 9 * (double)label) / rate_hz, channel < 2 ? cohort->rhythm : 0);
            add_tone(row, n, 50 / rate_hz, label == 0 && channel == 0 ? cohort->mains : 0);
            add_tone(row, n, (2 + 36 * tl_random_uniform(&random)) / rate_hz, cohort->quirk);
        }
        g_autofree char *name =
            g_strdup_printf("cohort/%c/p%02zu.edf", (char)('A' + label), person);
        g_autoptr(GError) error = NULL;
        tl_edf_write_synthetic(tl_test_scratch(name), (const char *const *)labels, rate_hz, rows, n,
                               NULL, 0, &error);
        g_assert_no_error(error);
        g_string_append_printf(table, "%s,p%02zu,%c,%s,%zu\n", name, person, (char)('A' + label),
                               2 * person < cohort->n_people ? "north" : "south",
                               7 + person % 5 + 2 * label);
    }
    return tl_test_write("cohort.csv", table->str, -1);
}

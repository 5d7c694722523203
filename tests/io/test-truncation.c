/* Cuts each file of a small recording of each format at every offset, and under a reader's feet. */
#include "tl-expected.h"

#include <glib/gstdio.h>
#include <math.h>
#include <unistd.h>

static bool is_to_be_cut(const TlExpected *expected)
{
    return tl_json_get_boolean(expected->json, "cut", false, NULL);
}

static bool is_text(const char *path)
{
    g_autofree char *bytes = NULL;
    size_t size = 0;
    return g_file_get_contents(path, &bytes, &size, NULL) && g_utf8_validate_len(bytes, size, NULL);
}

/* What is left of a binary file holds the original's values, and a loss comes with a warning.
 * Cut text can be another valid text, in which only the last number is wrong. */
static void check_remains(const TlRecording *cut, const TlRecording *whole, bool text)
{
    if (text && cut->n_channels != whole->n_channels)
        return;
    g_assert_cmpuint(cut->n_channels, ==, whole->n_channels);
    for (size_t c = 0; c < cut->n_channels; c++) {
        const int64_t count = cut->channels[c].n_samples;
        g_assert_cmpint(count, <=, whole->channels[c].n_samples);
        g_autofree double *values = tl_test_read_channel(cut, c);
        g_autofree double *original = tl_test_read_channel(whole, c);
        for (int64_t i = 0; i < count - text; i++)
            g_assert_true(tl_test_same(values[i], original[i]));
        if (!text && count < whole->channels[c].n_samples &&
            !g_str_equal(cut->format, "BrainVision"))
            g_assert_nonnull(cut->warnings[0]);
    }
}

static void cut_everywhere(const TlExpected *expected, const char *header, const char *victim,
                           const TlRecording *whole)
{
    const bool text = is_text(victim);
    /* A header cut within a gain is valid and wrong, and no reader can tell. */
    const bool comparable = !g_str_has_suffix(victim, ".hea") && !g_str_has_suffix(victim, ".vhdr");
    GStatBuf status;
    g_assert_no_errno(g_stat(victim, &status));
    for (off_t size = status.st_size - 1; size >= 0; size--) {
        g_assert_no_errno(truncate(victim, size));
        g_autoptr(GError) error = NULL;
        g_autoptr(TlRecording) cut = tl_expected_try(expected, header, &error);
        g_assert_true((cut == NULL) != (error == NULL));
        if (cut == NULL)
            tl_test_assert_contains(error->message, "/scratch/");
        else if (comparable)
            check_remains(cut, whole, text);
        for (size_t c = 0; cut != NULL && !comparable && c < cut->n_channels; c++)
            g_free(tl_test_read_channel(cut, c));
    }
}

static void test_every_offset(const void *data)
{
    const TlExpected *expected = data;
    g_autoptr(TlRecording) whole = tl_expected_open(expected);
    g_autofree char *name = g_path_get_basename(expected->path);
    g_auto(GStrv) companions = tl_expected_companions(expected);
    for (size_t i = 0; i <= g_strv_length(companions); i++) {
        const char *header = tl_expected_copy(expected, name);
        cut_everywhere(expected, header, companions[i] ? tl_test_scratch(companions[i]) : header,
                       whole);
    }
}

/* Samples that were unpacked on opening are still right; any others give a message. */
static void test_while_open(const void *data)
{
    const TlExpected *expected = data;
    g_autoptr(TlRecording) whole = tl_expected_open(expected);
    g_autofree double *original = tl_test_read_channel(whole, 0);
    g_autofree char *name = g_path_get_basename(expected->path);
    g_auto(GStrv) companions = tl_expected_companions(expected);
    for (size_t vanish = 0; vanish < 2; vanish++) {
        const char *header = tl_expected_copy(expected, name);
        const char *victim = companions[0] != NULL ? tl_test_scratch(companions[0]) : header;
        g_autoptr(TlRecording) recording = tl_expected_try(expected, header, NULL);
        g_assert_no_errno(vanish ? g_unlink(victim) : truncate(victim, 3));
        g_autoptr(GError) error = NULL;
        const int64_t last = recording->channels[0].n_samples - 1;
        double value = NAN;
        if (tl_recording_read(recording, &(size_t){0}, 1, last, 1, &value, &error)) {
            g_assert_cmpfloat(value, ==, original[last]);
            g_assert_false(g_str_has_prefix(recording->format, "EDF"));
        } else {
            tl_test_assert_contains(error->message, victim);
        }
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_expected_add_tests("/every-offset", is_to_be_cut, test_every_offset);
    tl_expected_add_tests("/while-open", is_to_be_cut, test_while_open);
    return g_test_run();
}

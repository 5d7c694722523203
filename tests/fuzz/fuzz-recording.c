/* Opens, reads and exports a recording. The input is a bundle of files, each after a line
 * "\n==> NAME\n"; the first is opened. The seeds decide which reader is exercised. */
#include "tl-edf-writer.h"
#include "tl-fuzz.h"

#include <glib/gstdio.h>
#include <math.h>

#define SEPARATOR "\n==> "
#define NAME_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._-"
#define MAX_FILES 8
#define SAMPLES_READ 64
#define MAX_VALUES_EXPORTED 2000

static GPtrArray *unpack(const char *folder, const char *at, const char *end)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    while (at != NULL && paths->len < MAX_FILES) {
        if (end - at >= (ptrdiff_t)strlen(SEPARATOR) && !memcmp(at, SEPARATOR, strlen(SEPARATOR)))
            at += strlen(SEPARATOR);
        const char *line_end = memchr(at, '\n', (size_t)MIN(end - at, 40));
        g_autofree char *name = line_end ? g_strndup(at, (size_t)(line_end - at)) : g_strdup("x");
        at = line_end != NULL ? line_end + 1 : at;
        const char *next = memmem(at, (size_t)(end - at), SEPARATOR, strlen(SEPARATOR));
        char *path = g_build_filename(folder, g_strcanon(name, NAME_CHARACTERS, '_'), NULL);
        g_file_set_contents_full(path, at, (next ? next : end) - at, G_FILE_SET_CONTENTS_NONE, 0600,
                                 NULL);
        g_ptr_array_add(paths, path);
        at = next;
    }
    return paths;
}

static void check_description(const TlRecording *recording)
{
    g_assert_true(isfinite(recording->duration_s) && recording->format != NULL);
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        g_assert_true(g_utf8_validate(channel->label, -1, NULL) &&
                      g_utf8_validate(channel->unit, -1, NULL));
        g_assert_true(channel->rate_hz > 0 && channel->n_samples >= 0 && recording->n_spans > 0);
    }
    for (size_t i = 0; i < recording->n_events; i++) {
        const TlEvent *event = &recording->events[i];
        g_assert_true(g_utf8_validate(event->text, -1, NULL) && event->duration_s >= 0);
        g_assert_true(isfinite(event->onset_s) && (i == 0 || event[-1].onset_s <= event->onset_s));
    }
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        g_assert_true(span->duration_s > 0 && span->onset_s >= 0);
        g_assert_true(i == 0 || span[-1].onset_s + span[-1].duration_s <= span->onset_s);
    }
}

static void read_and_export(const TlRecording *recording, const char *folder)
{
    GError *error = NULL;
    double n_values = 0;
    for (size_t i = 0; i < recording->n_channels; i++) {
        const int64_t n = recording->channels[i].n_samples;
        const int64_t starts[] = {-3, n / 2, n - SAMPLES_READ / 2};
        double values[SAMPLES_READ];
        for (size_t s = 0; s < G_N_ELEMENTS(starts) && i < 8; s++)
            tl_fuzz_outcome(
                tl_recording_read(recording, &i, 1, starts[s], SAMPLES_READ, values, &error),
                &error);
        n_values += (double)n + recording->channels[i].rate_hz;
    }
    g_autofree char *path = g_build_filename(folder, "exported edf", NULL);
    const TlEdfExport options = {.anonymous = recording->n_events % 2 == 1};
    if (n_values > MAX_VALUES_EXPORTED ||
        !tl_fuzz_outcome(tl_edf_export(recording, &options, path, NULL, &error), &error))
        return;
    g_autoptr(TlRecording) exported = tl_recording_open(path, NULL, &error);
    g_assert_no_error(error);
    g_unlink(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    g_autofree char *folder = g_dir_make_tmp("tracelight-fuzz-XXXXXX", NULL);
    g_assert_nonnull(folder);
    g_autoptr(GPtrArray) paths = unpack(folder, (const char *)bytes, (const char *)bytes + size);
    GError *error = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(paths->pdata[0], NULL, &error);
    if (tl_fuzz_outcome(recording != NULL, &error)) {
        check_description(recording);
        read_and_export(recording, folder);
    }
    for (size_t i = 0; i < paths->len; i++)
        g_unlink(paths->pdata[i]);
    g_rmdir(folder);
    return 0;
}

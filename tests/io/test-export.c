/* EDF+ export: every file there and back, selections, anonymity and what is refused. */
#include "tl-edf-writer.h"
#include "tl-expected.h"

#include <glib/gstdio.h>
#include <math.h>

static TlRecording *round_trip(const TlRecording *recording, const TlEdfExport *options)
{
    g_autoptr(GError) error = NULL;
    tl_edf_export(recording, options, tl_test_scratch("out.edf"), NULL, &error);
    g_assert_no_error(error);
    return tl_test_open(tl_test_scratch("out.edf"), NULL);
}

static const TlEvent *find_event(const TlRecording *recording, const char *text, double onset_s)
{
    for (size_t i = 0; i < recording->n_events; i++)
        if (fabs(recording->events[i].onset_s - onset_s) < 1e-6 &&
            g_str_equal(recording->events[i].text, text))
            return &recording->events[i];
    return NULL;
}

/* The index of the sample at a true time. */
static int64_t sample_at(const TlRecording *recording, size_t channel, double time_s)
{
    const TlSpan *span = recording->spans;
    while (span + 1 < recording->spans + recording->n_spans && span[1].onset_s < time_s + 1e-6)
        span++;
    return llround((time_s - span->onset_s + span->stored_s) *
                   recording->channels[channel].rate_hz);
}

/* Each sample is at its true time, within half a step of 16 bits and the header's rounding. */
static void check_channel(const TlRecording *source, size_t from, const TlRecording *copy,
                          size_t to)
{
    const TlChannel *a = &source->channels[from];
    const TlChannel *b = &copy->channels[to];
    g_assert_cmpfloat_with_epsilon(b->rate_hz, a->rate_hz, 1e-7 * a->rate_hz);
    g_assert_true((a->microvolts_per_unit > 0) == (b->microvolts_per_unit > 0));
    const double factor =
        a->microvolts_per_unit > 0 ? b->microvolts_per_unit / a->microvolts_per_unit : 1;
    g_autofree double *wanted = tl_test_read_channel(source, from);
    g_autofree double *values = tl_test_read_channel(copy, to);
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int64_t i = 0; i < a->n_samples; i++) {
        lowest = fmin(lowest, wanted[i]);
        highest = fmax(highest, wanted[i]);
    }
    const double tolerance = (highest - lowest + 1e-3 * fabs(highest) + 2 * factor) / 65535 * 0.51;
    for (const TlSpan *span = source->spans; span < source->spans + source->n_spans; span++) {
        const int64_t first = llround(span->stored_s * a->rate_hz);
        const int64_t end =
            MIN(llround((span->stored_s + span->duration_s) * a->rate_hz), a->n_samples);
        const int64_t shift = sample_at(copy, to, span->onset_s) - first;
        g_assert_cmpint(end + shift, <=, b->n_samples);
        for (int64_t i = first; i < end; i++)
            if (fabs(values[i + shift] * factor - wanted[i]) > tolerance ||
                isnan(values[i + shift]) != isnan(wanted[i]))
                g_error("Sample %lld of %s is %.9g, not %.9g", (long long)i, a->label,
                        values[i + shift] * factor, wanted[i]);
    }
}

static void test_whole(const void *data)
{
    g_autoptr(TlRecording) source = tl_expected_open(data);
    if (source->missing & TL_MISSING_RATE) {
        g_autoptr(GError) error = NULL;
        g_assert_false(tl_edf_export(source, NULL, tl_test_scratch("out.edf"), NULL, &error));
        tl_assert_failure(error, TL_ERROR_INCOMPLETE, "--rate");
        return;
    }
    g_autoptr(TlRecording) copy = round_trip(source, NULL);
    size_t n_usable = 0;
    for (size_t i = 0; i < source->n_channels; i++)
        if (source->channels[i].usable)
            check_channel(source, i, copy, n_usable++);
    g_assert_cmpuint(copy->n_channels, ==, n_usable);
    g_assert_cmpuint(copy->n_spans, ==, source->n_spans);
    for (size_t i = 0; i < source->n_events; i++) {
        const TlEvent *event = &source->events[i];
        g_assert_nonnull(find_event(copy, *event->text ? event->text : "Marker", event->onset_s));
    }
    if (source->start != NULL)
        g_assert_true(g_date_time_equal(copy->start, source->start));
}

static void test_selection(void)
{
    g_autoptr(TlRecording) source = tl_test_open(tl_test_specimen("edf/gaps.edf"), NULL);
    const TlEvent notes[] = {{0.25, 1, (char *)"Overlaps"},
                             {0.25, 0, (char *)"Before"},
                             {1, 0, (char *)"Two\nlines\x14"},
                             {6.25, 0, (char *)"Past"}};
    const TlEdfExport options = {0.5,   6.25,  (const size_t[]){2, 0}, 2,
                                 false, notes, G_N_ELEMENTS(notes)};
    g_autoptr(TlRecording) copy = round_trip(source, &options);
    g_assert_cmpstr(copy->format, ==, "EDF+D");
    g_assert_cmpstr(copy->channels[0].label, ==, "ECG");
    g_assert_cmpuint(copy->n_channels, ==, 2);
    const TlSpan spans[] = {{0, 1.5, 0}, {5, 0.75, 1.5}};
    tl_test_assert_spans(copy, spans, G_N_ELEMENTS(spans));
    g_assert_cmpint(g_date_time_difference(copy->start, source->start), ==, 500000);
    g_autofree double *values = tl_test_read_channel(copy, 0);
    g_autofree double *wanted = tl_test_read_channel(source, 2);
    for (size_t i = 0; i < 18; i++)
        g_assert_cmpfloat_with_epsilon(values[i], wanted[i + 4], 1e-3);
    g_assert_cmpuint(copy->n_events, ==, 3);
    g_assert_cmpfloat(find_event(copy, "Overlaps", 0)->duration_s, ==, 0.75);
    g_assert_nonnull(find_event(copy, "Two lines", 0.5));
    g_assert_nonnull(find_event(copy, "After", 5.5));
}

static void test_invalid_samples_are_marked(void)
{
    g_autoptr(TlRecording) source = tl_test_open(tl_test_specimen("wfdb/format-212.hea"), NULL);
    g_autoptr(TlRecording) copy = round_trip(source, NULL);
    g_assert_cmpfloat(find_event(copy, "BAD no data in signal 2, Cz", 0.125)->duration_s, ==,
                      0.125);
}

static void test_filled_gaps(void)
{
    g_autoptr(TlRecording) source = tl_test_open(tl_test_specimen("edf/gaps.edf"), NULL);
    g_autoptr(TlRecording) copy = round_trip(source, &(TlEdfExport){.fill_gaps = true});
    g_assert_cmpstr(copy->format, ==, "EDF+C");
    tl_test_assert_spans(copy, (const TlSpan[]){{0, 5.5, 0}, {5.5, 1, 5.5}}, 2);
    check_channel(source, 0, copy, 0);
    g_assert_cmpfloat(find_event(copy, "BAD no data", 2)->duration_s, ==, 3.5);
    g_autofree double *values = tl_test_read_channel(copy, 1);
    for (size_t i = 0; i < 52; i++)
        g_assert_true(!isnan(values[i]) == (i < 16 || i >= 44));
}

static void test_anonymous(void)
{
    g_autoptr(TlRecording) source = tl_test_open(tl_test_specimen("edf/latin-1.edf"), NULL);
    const TlEvent note = {2, 0, (char *)"Frau MÜLLER asleep"};
    g_autoptr(TlRecording) named = round_trip(source, NULL);
    g_assert_cmpstr(named->patient, ==, "7 F X Muller");
    g_autoptr(TlRecording) copy = round_trip(
        source, &(TlEdfExport){.anonymous = true, .extra_events = &note, .n_extra_events = 1});
    g_assert_null(copy->patient);
    g_assert_null(copy->start);
    g_assert_nonnull(find_event(copy, "Frau X asleep", 2));
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(copy->path, &bytes, &size, NULL));
    g_assert_null(memmem(bytes, size, "ller", 4));
    g_assert_null(memmem(bytes, size, "2021", 4));
}

static void test_quick_recording_keeps_its_events(void)
{
    g_autoptr(TlRecording) source =
        tl_recording_open_quick(tl_test_specimen("edf/plus.edf"), NULL, NULL);
    g_assert_true(source->events_pending);
    g_autoptr(TlRecording) copy = round_trip(source, NULL);
    g_assert_cmpuint(copy->n_events, ==, 3);
}

static void test_refusals(void)
{
    const char *data = tl_test_write("a.dat", "\1\0\2\0", 4);
    g_autoptr(TlRecording) source =
        tl_test_open(tl_test_write("a.hea", "a 1 8\na.dat 16 4\n", -1), NULL);
    const char *path = tl_test_scratch("out.edf");
    GError *error = NULL;
    g_assert_false(tl_edf_export(source, NULL, data, NULL, &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "never written over");
    g_assert_false(tl_edf_export(source, &(TlEdfExport){.from_s = 5}, path, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "no samples in the selected time");
    g_assert_false(tl_edf_export(source, &(TlEdfExport){.channels = &(size_t){1}, .n_channels = 1},
                                 path, NULL, &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "no channel 1");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_false(
        tl_edf_export(source, NULL, path, &(TlProgress){.cancellable = cancellable}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_clear_error(&error);
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
}

/* 257 samples at 256 Hz fill no whole number of records whose length the header can state. */
static void test_synthetic_with_padding(void)
{
    float samples[257];
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
        samples[i] = (float)i - 100;
    const char *path = tl_test_scratch("made.edf");
    g_assert_true(tl_edf_write_synthetic(path, (const char *const[]){"Cz", NULL}, 256, samples, 257,
                                         NULL, 0, NULL));
    g_autoptr(TlRecording) made = tl_test_open(path, NULL);
    g_assert_true(made->synthetic);
    g_assert_cmpfloat(made->channels[0].rate_hz, ==, 256);
    g_assert_cmpint(made->channels[0].n_samples, ==, 260);
    g_assert_nonnull(find_event(made, "BAD no data", 257.0 / 256));
    g_autofree double *values = tl_test_read_channel(made, 0);
    for (size_t i = 0; i < 260; i++)
        g_assert_true(tl_test_same(values[i], i < 257 ? samples[i] : NAN));
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    g_assert_cmpuint(status.st_mode & 0777, ==, 0600);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_expected_add_tests("/whole", tl_expected_opens, test_whole);
    g_test_add_func("/selection", test_selection);
    g_test_add_func("/invalid-samples-are-marked", test_invalid_samples_are_marked);
    g_test_add_func("/filled-gaps", test_filled_gaps);
    g_test_add_func("/anonymous", test_anonymous);
    g_test_add_func("/quick-recording-keeps-its-events", test_quick_recording_keeps_its_events);
    g_test_add_func("/refusals", test_refusals);
    g_test_add_func("/synthetic-with-padding", test_synthetic_with_padding);
    return g_test_run();
}

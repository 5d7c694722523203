/* One test for every reader, on every listed file: its values, and the rules that all readers obey.
 */
#include "tl-expected.h"

#include "tl-random.h"

#include <math.h>

static double number(JsonObject *object, const char *key)
{
    return tl_json_get_number(object, key, NAN, -INFINITY, INFINITY, NULL);
}

static const char *text(JsonObject *object, const char *key)
{
    return tl_json_get_string(object, key, NULL, NULL);
}

/* The real files' figures have ten digits, and some came through single precision. */
static void assert_close(double actual, double wanted, double scale)
{
    if (!tl_test_same(actual, wanted))
        g_assert_cmpfloat_with_epsilon(actual, wanted, 1e-9 + 2e-7 * (fabs(wanted) + scale));
}

static void check_statistics(const double *values, int64_t count, JsonObject *wanted)
{
    double n = 0;
    double sum = 0;
    double squares = 0;
    for (int64_t i = 0; i < count; i++) {
        n += !isnan(values[i]);
        sum += isnan(values[i]) ? 0 : values[i];
    }
    for (int64_t i = 0; i < count; i++)
        squares += isnan(values[i]) ? 0 : pow(values[i] - sum / n, 2);
    g_assert_cmpfloat((double)count - n, ==, fmax(number(wanted, "n_invalid"), 0));
    assert_close(sum / n, number(wanted, "mean"), number(wanted, "sd"));
    assert_close(sqrt(squares / n), number(wanted, "sd"), fabs(sum / n) / 100);
}

static void check_channel(const TlRecording *recording, JsonObject *wanted)
{
    const size_t index = (size_t)number(wanted, "index");
    const TlChannel *channel = &recording->channels[index];
    if (text(wanted, "label") != NULL)
        g_assert_cmpstr(channel->label, ==, text(wanted, "label"));
    const char *unit = text(wanted, "unit");
    g_assert_cmpstr(channel->unit, ==, g_str_has_prefix(unit, "raw ") ? "" : unit);
    assert_close(channel->rate_hz, number(wanted, "rate_hz"), 0);
    g_assert_cmpfloat((double)channel->n_samples, ==, number(wanted, "samples"));
    g_assert_true(channel->usable == tl_json_get_boolean(wanted, "usable", true, NULL));
    if (json_object_has_member(wanted, "microvolts"))
        g_assert_cmpfloat(channel->microvolts_per_unit, ==, number(wanted, "microvolts"));
    g_autofree double *values = tl_test_read_channel(recording, index);
    JsonArray *first = json_object_get_array_member(wanted, "first");
    for (guint i = 0; i < json_array_get_length(first); i++)
        assert_close(
            values[i],
            json_array_get_null_element(first, i) ? NAN : json_array_get_double_element(first, i),
            0);
    if (json_object_has_member(wanted, "mean"))
        check_statistics(values, channel->n_samples, wanted);
}

/* Of simultaneous events any may be the first. */
static void assert_has_event(const TlRecording *recording, JsonObject *wanted, TlEventSource source)
{
    for (size_t i = 0; i < recording->n_events; i++) {
        const TlEvent *event = &recording->events[i];
        if (event->source == source && fabs(event->onset_s - number(wanted, "onset_s")) < 1e-6 &&
            g_str_equal(event->text, text(wanted, "text")))
            return;
    }
    g_error("There is no event “%s” at %g s", text(wanted, "text"), number(wanted, "onset_s"));
}

static void check_event_summary(const TlRecording *recording, JsonObject *wanted,
                                TlEventSource source)
{
    double count = 0;
    double first_s = INFINITY;
    for (size_t i = 0; i < recording->n_events; i++) {
        count += recording->events[i].source == source;
        if (recording->events[i].source == source)
            first_s = MIN(first_s, recording->events[i].onset_s);
    }
    JsonArray *in_bytes = tl_json_get_array(wanted, "events_in_bytes", NULL);
    for (guint i = 0; in_bytes != NULL && i < json_array_get_length(in_bytes); i++)
        assert_has_event(recording, json_array_get_object_element(in_bytes, i), source);
    g_assert_cmpfloat(count, ==,
                      in_bytes ? json_array_get_length(in_bytes)
                               : fmax(number(wanted, "n_events"), 0));
    JsonObject *first = tl_json_get_object(wanted, "first_event", NULL);
    if (first != NULL && !tl_json_get_boolean(wanted, "events_unreliable", false, NULL)) {
        g_assert_cmpfloat_with_epsilon(first_s, number(first, "onset_s"), 1e-6);
        assert_has_event(recording, first, source);
    }
}

static void check_real_times(const TlRecording *recording, JsonObject *wanted)
{
    check_event_summary(recording, wanted, TL_EVENT_ANNOTATION);
    check_event_summary(recording, tl_json_get_object(wanted, "status", NULL), TL_EVENT_TRIGGER);
    if (number(wanted, "trials") > 1)
        g_assert_cmpfloat((double)recording->n_spans, ==, number(wanted, "trials"));
    /* The files that list their records' onsets have records of one second. */
    JsonArray *onsets = tl_json_get_array(wanted, "record_onsets_s", NULL);
    for (guint i = 0, s = 0; onsets != NULL && i < json_array_get_length(onsets); i++) {
        s += s + 1 < recording->n_spans && recording->spans[s + 1].stored_s <= i;
        assert_close(recording->spans[s].onset_s + i - recording->spans[s].stored_s,
                     json_array_get_double_element(onsets, i), 0);
    }
}

static void check_generated_times(const TlRecording *recording, JsonObject *wanted)
{
    JsonArray *events = json_object_get_array_member(wanted, "events");
    g_assert_cmpuint(recording->n_events, ==, json_array_get_length(events));
    for (guint i = 0; i < recording->n_events; i++) {
        JsonArray *event = json_array_get_array_element(events, i);
        assert_close(recording->events[i].onset_s, json_array_get_double_element(event, 0), 0);
        assert_close(recording->events[i].duration_s, json_array_get_double_element(event, 1), 0);
        g_assert_cmpstr(recording->events[i].text, ==, json_array_get_string_element(event, 2));
        g_assert_true((recording->events[i].source == TL_EVENT_TRIGGER) ==
                      json_object_has_member(wanted, "triggers"));
    }
    JsonArray *spans = tl_json_get_array(wanted, "spans", NULL);
    g_assert_cmpuint(recording->n_spans, ==,
                     spans ? json_array_get_length(spans) : recording->n_channels > 0);
    for (guint i = 0; spans != NULL && i < recording->n_spans; i++) {
        JsonArray *span = json_array_get_array_element(spans, i);
        assert_close(recording->spans[i].onset_s, json_array_get_double_element(span, 0), 0);
        assert_close(recording->spans[i].duration_s, json_array_get_double_element(span, 1), 0);
    }
}

static void check_generated_details(const TlRecording *recording, JsonObject *wanted)
{
    g_assert_cmpstr(recording->format, ==, text(wanted, "format"));
    g_assert_cmpstr(recording->patient, ==, text(wanted, "patient"));
    tl_test_assert_warning(recording, text(wanted, "warning"));
    if (text(wanted, "start") != NULL) {
        g_autofree char *start = g_date_time_format_iso8601(recording->start);
        g_assert_cmpstr(start, ==, text(wanted, "start"));
    }
    g_auto(GStrv) missing = tl_json_dup_strings(wanted, "missing", NULL);
    const char *const names[] = {"rate", "labels", "unit", "variable"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        g_assert_cmpint(recording->missing >> i & 1, ==,
                        missing && g_strv_contains((const char *const *)missing, names[i]));
}

/* Any range of any channels, inside the recording or not, agrees with the whole of each. */
static void check_ranges(const TlRecording *recording)
{
    TlRandom random = tl_random_stream(5, 0);
    for (size_t round = 0; round < 4 && recording->n_channels > 0; round++) {
        size_t channels[3];
        double *whole[3];
        for (size_t c = 0; c < 3; c++) {
            channels[c] = tl_random_below(&random, recording->n_channels);
            if (recording->channels[channels[c]].rate_hz !=
                recording->channels[channels[0]].rate_hz)
                channels[c] = channels[0];
            whole[c] = tl_test_read_channel(recording, channels[c]);
        }
        const size_t n = (size_t)recording->channels[channels[0]].n_samples;
        for (size_t range = 0; range < 8; range++) {
            const int64_t first =
                range == 0 ? -3 : (int64_t)(range == 1 ? n - 1 : tl_random_below(&random, n + 5));
            const size_t count = 1 + tl_random_below(&random, MIN(n + 8, 5000));
            g_autofree double *part = g_new(double, 3 * count);
            g_assert_true(tl_recording_read(recording, channels, 3, first, count, part, NULL));
            for (size_t i = 0; i < 3 * count; i++) {
                const int64_t sample = first + (int64_t)(i % count);
                const bool inside =
                    sample >= 0 && sample < recording->channels[channels[i / count]].n_samples;
                g_assert_true(tl_test_same(part[i], inside ? whole[i / count][sample] : NAN));
            }
        }
        for (size_t c = 0; c < 3; c++)
            g_free(whole[c]);
    }
}

/* Under another extension, quickly, and through each sidecar, it is the same recording. */
static void check_other_ways_in(const TlExpected *expected, const TlRecording *recording)
{
    g_autofree char *name = g_path_get_basename(expected->path);
    g_autofree char *disguise =
        g_strdup_printf("%.*s.UNKNOWN", (int)(strrchr(name, '.') - name), name);
    const char *disguised = tl_expected_copy(expected, disguise);
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) quick = tl_recording_open_quick(disguised, recording->settings, &error);
    g_assert_no_error(error);
    tl_test_assert_same_recording(quick, recording);
    tl_expected_copy(expected, name);
    g_auto(GStrv) sidecars = tl_json_dup_strings(expected->json, "sidecars", NULL);
    for (char **sidecar = sidecars; sidecar != NULL && *sidecar != NULL; sidecar++) {
        g_assert_true(tl_recording_owns_file(quick, tl_test_scratch(*sidecar)));
        g_autoptr(TlRecording) other = tl_test_open(tl_test_scratch(*sidecar), recording->settings);
        /* The file of one segment leads to that segment, which is a record too. */
        if (g_str_has_suffix(other->path, name))
            tl_test_assert_same_recording(other, recording);
        else
            g_assert_true(g_str_equal(other->format, "WFDB") &&
                          other->duration_s < recording->duration_s);
    }
}

static void test_reads(const void *data)
{
    const TlExpected *expected = data;
    g_autoptr(TlRecording) recording = tl_expected_open(expected);
    g_assert_cmpfloat((double)recording->n_channels, ==, number(expected->json, "n_channels"));
    JsonArray *channels = json_object_get_array_member(expected->json, "channels");
    for (guint i = 0; i < json_array_get_length(channels); i++)
        check_channel(recording, json_array_get_object_element(channels, i));
    if (expected->generated) {
        check_generated_times(recording, expected->json);
        check_generated_details(recording, expected->json);
    } else {
        check_real_times(recording, expected->json);
    }
    check_ranges(recording);
    check_other_ways_in(expected, recording);
}

static bool is_refused(const TlExpected *expected)
{
    return !tl_expected_opens(expected);
}

static void test_refuses(const void *data)
{
    const TlExpected *expected = data;
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_expected_try(expected, expected->path, &error));
    g_assert_true(error->domain == TL_ERROR);
    tl_test_assert_contains(error->message, text(expected->json, "error"));
    tl_test_assert_contains(error->message, "/files/");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_expected_add_tests("/reads", tl_expected_opens, test_reads);
    tl_expected_add_tests("/refuses", is_refused, test_refuses);
    return g_test_run();
}

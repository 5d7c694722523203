/* R peaks and rhythm, on generated beats and against the MIT-BIH annotations. */
#include "tl-beats.h"
#include "tl-random.h"
#include "tl-test-signals.h"

#include <math.h>

#define MATCH_S 0.15
#define N_BEATS 400

static double bump(double time_s, double width_s)
{
    return exp(-time_s * time_s / (2 * width_s * width_s));
}

/* P, R, S and T over drift, mains and noise. It lasts until 1 s after the last beat. */
static TlRecording *open_ecg(const double *beats_s, size_t n_beats, double rate_hz, double sign,
                             double hole_s)
{
    const size_t count = (size_t)((beats_s[n_beats - 1] + 1) * rate_hz);
    g_autofree float *samples = g_new(float, count);
    TlRandom random = tl_random_stream(1, 0);
    for (size_t i = 0, near = 0; i < count; i++) {
        const double t = (double)i / rate_hz;
        near += near + 1 < n_beats && t > beats_s[near + 1] - 0.25;
        const double d = t - beats_s[near];
        const double beat = 0.12 * bump(d + 0.16, 0.025) + bump(d, 0.012) -
                            0.2 * bump(d - 0.03, 0.01) + 0.3 * bump(d - 0.25, 0.04);
        samples[i] = (float)(sign * beat + 0.5 * sin(t) + 0.1 * sin(2 * G_PI * 50 * t) +
                             0.02 * tl_random_normal(&random));
        samples[i] = t >= hole_s && t < hole_s + 5 ? NAN : samples[i];
    }
    return tl_test_open_signals("ECG", rate_hz, samples, count);
}

static void test_generated_beats(void)
{
    double beats_s[N_BEATS] = {1};
    TlRandom random = tl_random_stream(2, 0);
    double sum = 0;
    double squares = 0;
    double steps = 0;
    for (size_t i = 1; i < N_BEATS; i++) {
        const double interval_s = 0.75 + 0.1 * tl_random_uniform(&random);
        beats_s[i] = beats_s[i - 1] + interval_s;
        sum += interval_s;
        squares += interval_s * interval_s;
        steps += i > 1 ? pow(interval_s - beats_s[i - 1] + beats_s[i - 2], 2) : 0;
    }
    const double n = N_BEATS - 1;
    const double rates_hz[] = {125, 250};
    for (size_t r = 0; r < G_N_ELEMENTS(rates_hz); r++) {
        g_autoptr(TlRecording) recording =
            open_ecg(beats_s, N_BEATS, rates_hz[r], r ? -1 : 1, INFINITY);
        g_assert_cmpint(tl_beats_find_lead(recording), ==, 0);
        g_autoptr(TlBeats) beats = tl_beats_new(recording, 0, NULL, NULL);
        g_assert_cmpuint(beats->n_beats, ==, N_BEATS);
        for (size_t i = 0; i < N_BEATS; i++)
            g_assert_cmpfloat_with_epsilon(beats->beats[i].time_s, beats_s[i], 0.004);
        const TlRhythm rhythm = tl_beats_rhythm(beats, 0, INFINITY);
        g_assert_cmpfloat_with_epsilon(rhythm.rate_per_min, 60 * n / sum, 0.01);
        g_assert_cmpfloat_with_epsilon(rhythm.sdnn_ms,
                                       1000 * sqrt((squares - sum * sum / n) / (n - 1)), 0.2);
        g_assert_cmpfloat_with_epsilon(rhythm.rmssd_ms, 1000 * sqrt(steps / (n - 1)), 0.3);
    }
}

static void test_early_beat_and_hole(void)
{
    double beats_s[60];
    for (size_t i = 0; i < G_N_ELEMENTS(beats_s); i++)
        beats_s[i] = 1 + (double)i - (i == 20 ? 0.35 : 0);
    g_autoptr(TlRecording) recording = open_ecg(beats_s, G_N_ELEMENTS(beats_s), 250, 1, 40.5);
    g_autoptr(TlBeats) beats = tl_beats_new(recording, 0, NULL, NULL);
    const TlRhythm rhythm = tl_beats_rhythm(beats, 0, INFINITY);
    g_assert_cmpuint(rhythm.n_beats, ==, 55);
    g_assert_cmpuint(rhythm.n_intervals, ==, 53);
    g_assert_cmpuint(rhythm.n_regular, ==, 51);
    g_assert_cmpfloat_with_epsilon(rhythm.rate_per_min, 60, 0.01);
    g_assert_cmpfloat(rhythm.rmssd_ms, <, 2);
    g_assert_true(isnan(tl_beats_rhythm(beats, 1.5, 2.5).rate_per_min));
}

static void test_no_beats_in_noise(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 120 * 250, 3);
    memset(rows, 0, sizeof(float) * 120 * 250);
    g_autoptr(TlRecording) recording = tl_test_open_signals("Cz,ECG", 250, rows, 120 * 250);
    for (size_t channel = 0; channel < 2; channel++) {
        g_autoptr(TlBeats) beats = tl_beats_new(recording, channel, NULL, NULL);
        g_assert_cmpuint(beats->n_beats, ==, 0);
    }
}

typedef struct {
    size_t n_annotated;
    size_t n_found;
    size_t n_matched;
} Tally;

static void score(const TlRecording *recording, Tally *tally)
{
    g_autoptr(TlBeats) beats = tl_beats_new(recording, 0, NULL, NULL);
    tally->n_found += beats->n_beats;
    size_t next = 0;
    for (size_t i = 0; i < recording->n_events; i++) {
        const TlEvent *event = &recording->events[i];
        if (strchr("NLRBAaJSVrFejnE/fQ?", event->text[0]) == NULL)
            continue;
        while (next < beats->n_beats && beats->beats[next].time_s < event->onset_s - MATCH_S)
            next++;
        const bool matched =
            next < beats->n_beats && beats->beats[next].time_s <= event->onset_s + MATCH_S;
        tally->n_annotated++;
        tally->n_matched += matched;
        next += matched;
    }
}

static void test_against_annotations(void)
{
    const char *folder = tl_test_data("mitdb");
    if (folder == NULL)
        return;
    static const int32_t records[] = {100, 101, 102, 103, 104, 107, 109, 111,
                                      112, 115, 117, 118, 121, 124, 207, 231};
    Tally tally = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(records); i++) {
        g_autofree char *path = g_strdup_printf("%s/%d.hea", folder, records[i]);
        g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, NULL);
        score(recording, &tally);
        g_test_message("to %d: %zu annotated, %zu found, %zu matched", records[i],
                       tally.n_annotated, tally.n_found, tally.n_matched);
    }
    g_assert_cmpfloat((double)tally.n_matched / (double)tally.n_annotated, >=, 0.99);
    g_assert_cmpfloat((double)tally.n_matched / (double)tally.n_found, >=, 0.99);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/beats/against-annotations", test_against_annotations);
    g_test_add_func("/beats/generated", test_generated_beats);
    g_test_add_func("/beats/early-beat-and-hole", test_early_beat_and_hole);
    g_test_add_func("/beats/none-in-noise", test_no_beats_in_noise);
    return g_test_run();
}

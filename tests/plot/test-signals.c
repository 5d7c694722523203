/* Display filters, the envelope of long pages, spectra and calipers. */
#include "tl-easel.h"

#include "tl-calipers.h"
#include "tl-edf-writer.h"
#include "tl-envelope.h"
#include "tl-random.h"
#include "tl-range-spectra.h"

#include <math.h>

#define RATE_HZ TL_EASEL_RATE_HZ
#define N_SAMPLES ((size_t)RATE_HZ * TL_EASEL_SECONDS)
#define LONG_S 1200

static float *load(const char *name)
{
    g_autofree char *path = g_strdup_printf("plot/fixtures/%s.npy", name);
    float *values = tl_test_load_npy(path, NULL);
    g_test_queue_free(values);
    return values;
}

static TlRecording *open_one(const float *samples, size_t count)
{
    const char *path = tl_test_scratch("one.edf");
    g_assert_true(tl_edf_write_synthetic(path, (const char *[]){"Cz", NULL}, RATE_HZ, samples,
                                         count, NULL, 0, NULL));
    TlRecording *recording = tl_recording_open(path, NULL, NULL);
    g_test_queue_destroy((GDestroyNotify)tl_recording_unref, recording);
    return recording;
}

static void keep(const TlTraceChunk *chunk, void *out)
{
    for (size_t i = 0; i < chunk->count; i++)
        ((float *)out)[(size_t)chunk->first + i] = (float)chunk->samples[i];
}

/* Samples outside the stretch are 0. */
static float *derive(const TlRecording *recording, TlDisplayFilters filters, double from_s,
                     double to_s)
{
    float *out = g_new0(float, recording->channels[0].n_samples);
    g_assert_true(tl_derive(&(TlTraceSource){recording, NULL, filters},
                            (TlTraceWindow){0, 1, from_s, to_s}, keep, out, NULL, NULL));
    g_test_queue_free(out);
    return out;
}

static void test_filters_agree_with_scipy(void)
{
    const float *filtered = derive(open_one(load("signal"), N_SAMPLES),
                                   (TlDisplayFilters){1, 35, 50}, 0, TL_EASEL_SECONDS);
    g_assert_cmpfloat(tl_test_max_difference(filtered, load("filtered"), N_SAMPLES), <, 0.01);
}

static float *long_noise(void)
{
    float *samples = g_new(float, LONG_S *RATE_HZ);
    TlRandom random = tl_random_stream(1, 0);
    for (size_t i = 0; i < LONG_S * RATE_HZ; i++)
        samples[i] = (float)(10 * tl_random_normal(&random) + 200 * sin((double)i / 3000));
    g_test_queue_free(samples);
    return samples;
}

static void test_pages_have_no_seams(void)
{
    const TlRecording *recording = open_one(long_noise(), LONG_S * RATE_HZ);
    TlRandom random = tl_random_stream(2, 0);
    for (size_t round = 0; round < 6; round++) {
        const TlDisplayFilters filters = {round % 2 ? 0.05 : 1, 30, round % 3 ? 50 : 0};
        const size_t first_s = tl_random_below(&random, LONG_S - 10);
        const float *whole = derive(recording, filters, 0, LONG_S);
        const float *page = derive(recording, filters, (double)first_s, (double)first_s + 10);
        g_assert_cmpfloat(tl_test_max_difference(whole + first_s * RATE_HZ,
                                                 page + first_s * RATE_HZ, 10 * RATE_HZ),
                          <, 1e-3);
    }
}

static void test_filters_keep_time_and_gaps(void)
{
    float samples[N_SAMPLES] = {[2 * RATE_HZ] = 100};
    for (size_t i = 6 * RATE_HZ; i < N_SAMPLES; i++)
        samples[i] = 500;
    TlRecording gapped = *open_one(samples, N_SAMPLES);
    gapped.spans = (TlSpan[]){{0, 6, 0}, {10, 6, 6}};
    gapped.n_spans = 2;
    const float *out = derive(&gapped, (TlDisplayFilters){2, 15}, 0, 16);
    g_assert_cmpfloat(out[2 * RATE_HZ], >, 15);
    for (size_t i = 1; i < RATE_HZ; i++)
        g_assert_cmpfloat_with_epsilon(out[2 * RATE_HZ - i], out[2 * RATE_HZ + i], 1e-2);
    g_assert_cmpfloat(fabsf(out[6 * RATE_HZ - 1]) + fabsf(out[6 * RATE_HZ]), <, 0.1);
}

static void test_envelope_keeps_spikes(void)
{
    float *samples = long_noise();
    TlRandom random = tl_random_stream(3, 0);
    size_t spikes[20];
    for (size_t i = 0; i < G_N_ELEMENTS(spikes); i++) {
        spikes[i] = i * 60 * RATE_HZ + tl_random_below(&random, 50 * RATE_HZ);
        samples[spikes[i]] = i % 2 ? 900 : -900;
    }
    g_autoptr(TlEnvelope) envelope =
        tl_envelope_new(&(TlTraceSource){open_one(samples, LONG_S * RATE_HZ)});
    g_autoptr(TlTracePage) page = NULL;
    size_t n_rounds = 0;
    for (; page == NULL || page->missing > 0; n_rounds++) {
        g_clear_pointer(&page, tl_trace_page_free);
        page = tl_envelope_page(envelope, (TlTraceWindow){0, 1, 0, LONG_S}, 300, 0, NULL, NULL);
    }
    g_assert_cmpuint(n_rounds, >, 1);
    g_assert_cmpuint(page->points[0]->len, <, 800);
    for (size_t i = 0; i < G_N_ELEMENTS(spikes); i++) {
        const double time_s = (double)spikes[i] / RATE_HZ;
        size_t count;
        const TlTracePoint *points = tl_trace_page_slice(page, 0, time_s - 4, time_s + 4, &count);
        double most = 0;
        for (size_t k = 0; k < count; k++)
            most = fmax(most, points[k].value * (i % 2 ? 1 : -1));
        g_assert_cmpfloat_with_epsilon(most, 900, 0.1);
    }
}

static void test_spectrum_agrees_with_scipy(void)
{
    const TlRecording *recording = open_one(load("signal"), N_SAMPLES);
    g_autoptr(GArray) spectra = tl_range_spectra_new(recording, NULL, 2, 9, NULL, NULL);
    const TlRowSpectrum *spectrum = &g_array_index(spectra, TlRowSpectrum, 0);
    const float *expected = load("welch");
    g_assert_cmpuint(spectrum->n_windows, ==, 6);
    g_assert_cmpuint(spectrum->n_bins, ==, RATE_HZ + 1);
    double theta = 0;
    double beta = 0;
    for (size_t k = 0; k < spectrum->n_bins; k++) {
        g_assert_cmpfloat_with_epsilon(spectrum->density[k] / expected[k], 1, 2e-3);
        theta += k >= 8 && k < 16 ? expected[k] / 2 : 0;
        beta += k >= 26 && k < 60 ? expected[k] / 2 : 0;
    }
    g_assert_cmpfloat_with_epsilon(spectrum->bands[TL_BAND_THETA] / theta, 1, 1e-3);
    g_assert_cmpfloat_with_epsilon(tl_row_spectrum_theta_beta(spectrum) * beta / theta, 1, 1e-3);

    TlRecording gapped = *recording;
    gapped.spans = (TlSpan[]){{0, 3, 0}, {3, 1.5, 3}, {9, 7.5, 4.5}};
    gapped.n_spans = 3;
    g_autoptr(GArray) parts = tl_range_spectra_new(&gapped, NULL, 0, 9, NULL, NULL);
    g_assert_cmpuint(g_array_index(parts, TlRowSpectrum, 0).n_windows, ==, 2);
    g_autoptr(GArray) none = tl_range_spectra_new(&gapped, NULL, 5, 8, NULL, NULL);
    g_autofree char *table = tl_range_spectra_to_csv(none, &gapped, NULL);
    g_assert_cmpstr(table, ==, "trace,unit,delta,theta,alpha,beta,gamma,theta_beta\nCz,uV,,,,,,\n");
}

static void test_pictures_agree_with_scipy_and_mne(void)
{
    static const struct {
        TlPictureKind kind;
        size_t n_rows;
        double tolerance_db; /* MNE cuts its wavelets at five deviations */
    } cases[] = {{TL_PICTURE_STFT, 57, 0.02}, {TL_PICTURE_MORLET, 36, 0.15}};
    const TlRecording *recording = open_one(load("signal"), N_SAMPLES);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TlScalogram) picture =
            tl_scalogram_new_plain(recording, cases[i].kind, 0, 4, 8, 4, NULL, NULL);
        const float *expected = load(tl_picture_kind_name(cases[i].kind));
        g_assert_cmpfloat_with_epsilon(picture->frequencies_hz[0], 57, 1e-9);
        g_assert_cmpfloat_with_epsilon(picture->frequencies_hz[picture->n_rows - 1], 1, 1e-9);
        for (size_t k = 0; k < 4 * cases[i].n_rows; k++)
            g_assert_cmpfloat_with_epsilon(picture->power_db[k], 10 * log10f(expected[k]),
                                           cases[i].tolerance_db);
    }
}

static void test_calipers(void)
{
    float samples[N_SAMPLES];
    for (size_t i = 0; i < N_SAMPLES; i++)
        samples[i] = (float)(40 * sin(2 * G_PI * 8 * (double)i / RATE_HZ));
    const TlScene scene = {open_one(samples, N_SAMPLES), .calipers = {1.158, 1.03}};
    g_autoptr(TlTracePage) page = tl_trace_page_new(scene.recording, 0, 1, 0, 2, 1000, NULL, NULL);
    const TlMeasurement measurement = tl_calipers_measure(&scene, page, 0);
    g_autofree char *text = tl_measurement_describe(&measurement, &scene.recording->channels[0]);
    g_assert_cmpstr(text, ==, "125 ms  ·  8 Hz  ·  Δ 0 µV  ·  80 µV peak to peak");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/filters/agree-with-scipy", test_filters_agree_with_scipy);
    g_test_add_func("/filters/no-seams", test_pages_have_no_seams);
    g_test_add_func("/filters/keep-time-and-gaps", test_filters_keep_time_and_gaps);
    g_test_add_func("/envelope/keeps-spikes", test_envelope_keeps_spikes);
    g_test_add_func("/spectrum/agrees-with-scipy", test_spectrum_agrees_with_scipy);
    g_test_add_func("/pictures/agree-with-scipy-and-mne", test_pictures_agree_with_scipy_and_mne);
    g_test_add_func("/calipers", test_calipers);
    return g_test_run();
}

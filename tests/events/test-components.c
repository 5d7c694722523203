/* ICA: on mixtures of known sources, on planted blinks, and against MNE on a real recording. */
#include "tl-components.h"
#include "tl-exclusions.h"
#include "tl-picard.h"
#include "tl-random.h"
#include "tl-signal.h"
#include "tl-test-signals.h"

#include <math.h>

#define RATE_HZ 128
#define SEVEN "Fp1,Fp2,F3,Fz,F4,P3,P4"

static const size_t in_order[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                    16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};

/* Pearson's |r|, with `a` read in steps. */
static double likeness(const double *a, size_t step, const double *b, size_t count)
{
    double sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;
    for (size_t i = 0; i < count; i++) {
        sum_a += a[i * step];
        sum_b += b[i];
        aa += a[i * step] * a[i * step];
        bb += b[i] * b[i];
        ab += a[i * step] * b[i];
    }
    const double n = (double)count;
    return fabs(n * ab - sum_a * sum_b) / sqrt((n * aa - sum_a * sum_a) * (n * bb - sum_b * sum_b));
}

static void test_score(void)
{
    TlPicardScore *const scores[] = {
        tl_picard_score_portable,
#ifdef __x86_64__
        tl_picard_score_avx2,
        tl_picard_score_avx512,
#endif
    };
    float y[TL_PICARD_BLOCK], tanh_y[TL_PICARD_BLOCK];
    for (size_t t = 0; t < TL_PICARD_BLOCK; t++)
        y[t] = (float)sinh(((double)t - 256) / 45);
    for (TlIsa isa = 0; isa < G_N_ELEMENTS(scores) && tl_isa_is_supported(isa); isa++) {
        double sums[2] = {0}, cost = 0, squares = 0;
        scores[isa](y, tanh_y, sums);
        for (size_t t = 0; t < TL_PICARD_BLOCK; t++) {
            const double value = y[t];
            g_assert_cmpfloat_with_epsilon(tanh_y[t], tanh(value), 3e-7);
            cost += log(2 * cosh(value));
            squares += pow(tanh(value), 2);
        }
        g_assert_cmpfloat_with_epsilon(sums[0], cost, 1e-6 * cost);
        g_assert_cmpfloat_with_epsilon(sums[1], squares, 1e-6 * squares);
    }
}

/* Peaked and flat sources, mixed into more channels than there are sources. */
static void test_known_sources(void)
{
    enum {
        N_SOURCES = 6,
        N_CHANNELS = 9,
        N = 5000
    };
    for (uint64_t seed = 0; seed < 4; seed++) {
        TlRandom random = tl_random_stream(seed, 1);
        g_autofree double *truth = g_new(double, N_SOURCES *N);
        g_autofree double *rows = g_new0(double, N_CHANNELS *N);
        for (size_t t = 0; t < N; t++) {
            truth[t] = sin(0.21 * (double)t);
            truth[N + t] = fmod((double)t, 37) / 18 - 1;
            truth[2 * N + t] = 2 * tl_random_uniform(&random) - 1;
            for (size_t k = 3; k < N_SOURCES; k++)
                truth[k * N + t] = tl_random_normal(&random) * tl_random_normal(&random);
        }
        /* The last channel stays flat, and the first is in another unit. */
        for (size_t c = 0; c < N_CHANNELS - 1; c++)
            for (size_t k = 0; k < N_SOURCES; k++) {
                const double weight = tl_random_normal(&random) * (c == 0 ? 1e-6 : 1);
                for (size_t t = 0; t < N; t++)
                    rows[c * N + t] += weight * truth[k * N + t];
            }
        g_autoptr(TlIca) ica = tl_ica_fit(rows, N_CHANNELS, N, 0, seed, NULL, NULL);
        g_assert_cmpuint(ica->n_components, ==, N_SOURCES);
        g_assert_true(ica->converged);
        g_autofree double *found = g_new(double, N_SOURCES *N);
        tl_ica_sources(ica, rows, N, found);
        double total = 0;
        for (size_t k = 0; k < N_SOURCES; k++) {
            double best = 0;
            for (size_t j = 0; j < N_SOURCES; j++)
                best = fmax(best, likeness(found + j * N, 1, truth + k * N, N));
            g_assert_cmpfloat(best, >, 0.99);
            g_assert_cmpfloat(ica->shares[k], <=, ica->shares[MAX(k, 1) - 1]);
            total += ica->shares[k];
        }
        g_assert_cmpfloat_with_epsilon(total, 1, 1e-9);

        g_autoptr(TlIca) again = tl_ica_fit(rows, N_CHANNELS, N, 0, seed, NULL, NULL);
        g_assert_cmpmem(ica->mixing, sizeof(double[N_CHANNELS * N_SOURCES]), again->mixing,
                        sizeof(double[N_CHANNELS * N_SOURCES]));
        g_autoptr(TlIca) fewer = tl_ica_fit(rows, N_CHANNELS, N, 2, seed, NULL, NULL);
        g_assert_cmpuint(fewer->n_components, ==, 2);

        /* Removing a component silences it and leaves the others as they were. */
        double matrix[N_CHANNELS * N_CHANNELS];
        g_autofree double *after = g_new(double, N_SOURCES *N);
        tl_ica_removal(ica, (const bool[N_SOURCES]){[1] = true}, matrix);
        tl_components_apply(matrix, N_CHANNELS, rows, N);
        tl_ica_sources(ica, rows, N, after);
        for (size_t i = 0; i < N_SOURCES * N; i++)
            g_assert_cmpfloat_with_epsilon(after[i], i / N == 1 ? 0 : found[i], 1e-8);
    }
}

/* Brain-like noise of deviation about 15, with a pulse every 3 s spread by `map`. */
static float *pulsed_rows(const double map[7], size_t count)
{
    g_autofree float *noise = tl_test_noisy_rows(7, count, 5);
    float *rows = g_new0(float, 7 * count);
    for (size_t c = 0; c < 7; c++) {
        double slow = 0;
        for (size_t t = 0; t < count; t++) {
            const double since_s = fmod((double)t / RATE_HZ, 3) - 1.5;
            slow = 0.8 * slow + 0.7 * noise[c * count + t] + 0.4 * noise[(c + 1) % 7 * count + t];
            rows[c * count + t] = (float)(slow + map[c] * exp(-pow(since_s / 0.09, 2)));
        }
    }
    return rows;
}

static void test_ocular(void)
{
    enum {
        N = 60 * RATE_HZ
    };
    static const struct {
        double map[7];
        TlOcular verdict;
    } cases[] = {
        {{200, 190, 80, 75, 80, 10, 10}, TL_OCULAR_BLINK},
        {{108, 98, -12, -17, -12, -82, -82}, TL_OCULAR_NONE}, /* as strong behind as in front */
        {{120, -110, 90, 0, -100, 10, -10}, TL_OCULAR_MOVEMENT},
        {{0}, TL_OCULAR_NONE},
        {{250, 5, 0, 0, 0, 0, 0}, TL_OCULAR_NONE},        /* a loose electrode */
        {{20, 20, 60, 80, 60, 150, 150}, TL_OCULAR_NONE}, /* an evoked potential */
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree float *rows = pulsed_rows(cases[i].map, N);
        g_autoptr(TlRecording) recording = tl_test_open_signals(SEVEN, RATE_HZ, rows, N);
        g_autoptr(TlComponents) found = tl_components_fit(recording, in_order, 7, NULL, NULL, NULL);
        for (size_t k = 0; k < found->ica->n_components; k++)
            g_assert_cmpint(found->verdicts[k], ==, k == 0 ? cases[i].verdict : TL_OCULAR_NONE);
        g_autofree double *removal = tl_components_removal(found, NULL);
        g_assert_true((removal != NULL) == (cases[i].verdict != TL_OCULAR_NONE));
        for (size_t c = 0; removal != NULL && c < 7; c++) {
            double left = 0;
            for (size_t j = 0; j < 7; j++)
                left += removal[c * 7 + j] * cases[i].map[j];
            g_assert_cmpfloat(fabs(left), <, 10);
        }
    }
}

static void test_what_is_left_out(void)
{
    enum {
        N = 20 * RATE_HZ
    };
    g_autoptr(GError) error = NULL;
    g_autofree float *rows = pulsed_rows((const double[7]){200, 190, 80, 75, 80, 10, 10}, N);
    for (size_t t = 0; t < N; t++) {
        rows[5 * N + t] = 1234;
        rows[6 * N + t] = t < 100 ? rows[6 * N + t] : NAN;
        rows[t] = t / RATE_HZ == 4 ? NAN : rows[t];
    }
    g_autoptr(TlRecording) recording = tl_test_open_signals(SEVEN, RATE_HZ, rows, N);
    g_autoptr(GArray) marks = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_array_append_vals(marks, &(TlExclusion){10, 11.999, -1}, 1);
    const TlComponentsOptions options = {.exclusions = marks};
    g_autoptr(TlComponents) found = tl_components_fit(recording, in_order, 7, &options, NULL, NULL);
    g_assert_cmpuint(found->ica->n_components, ==, 5);
    g_assert_cmpuint(found->n_samples, ==, N - 3 * RATE_HZ);
    g_autofree double *removal = tl_components_removal(found, (const bool[5]){true});
    double moment[7] = {1, 2, 3, 4, 5, 1234, NAN};
    tl_components_apply(removal, 7, moment, 1);
    g_assert_true(isfinite(moment[0]) && moment[0] != 1 && moment[5] == 1234 && isnan(moment[6]));

    g_assert_null(tl_components_fit(recording, in_order + 5, 2, NULL, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "every channel is flat");
    g_assert_null(tl_components_fit(recording, in_order, 1, NULL, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "at least two");
    g_array_append_vals(marks, &(TlExclusion){2, 1e9, 1}, 1);
    g_assert_null(tl_components_fit(recording, in_order, 7, &options, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "there are 2.0 s");
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_null(tl_components_fit(recording, in_order, 7, NULL,
                                    &(TlProgress){.cancellable = cancellable}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

/* The blinks begin only after the first 61,440 samples. */
static void test_long_recording(void)
{
    enum {
        N = 900 * RATE_HZ
    };
    g_autofree float *rows = pulsed_rows((const double[7]){200, 190, 80}, N);
    g_autofree float *calm = pulsed_rows((const double[7]){0}, N);
    for (size_t c = 0; c < 3; c++)
        memcpy(rows + c * N, calm + c * N, sizeof(float[600 * RATE_HZ]));
    g_autoptr(TlRecording) recording = tl_test_open_signals("Fp1,Fp2,F3", RATE_HZ, rows, N);
    g_autoptr(TlComponents) found = tl_components_fit(recording, in_order, 3, NULL, NULL, NULL);
    g_assert_cmpuint(found->n_samples, >, 58000);
    g_assert_cmpuint(found->n_samples, <=, 64000);
    g_assert_cmpint(found->verdicts[0], ==, TL_OCULAR_BLINK);
}

static void test_against_mne(void)
{
    const char *path = tl_test_data("formats/eeglab/eeglab_data.set");
    if (path == NULL)
        return;
    g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, NULL);
    g_autoptr(TlComponents) found = tl_components_fit(recording, in_order, 32, NULL, NULL, NULL);
    size_t blink = 0, n_blinks = 0;
    for (size_t k = 0; k < 32; k++)
        if (found->verdicts[k] == TL_OCULAR_BLINK) {
            blink = k;
            n_blinks++;
        }
    g_assert_cmpuint(n_blinks, ==, 1);

    const size_t count = found->n_samples;
    TlFilter filter = {0};
    tl_filter_add_high_pass(&filter, 4, 1, RATE_HZ);
    const TlSignal signal = {recording, recording->spans, in_order, 32, RATE_HZ, &filter};
    g_autofree double *rows = g_new(double, 32 * count);
    g_assert_true(tl_signal_read(&signal, 0, count, rows, NULL));
    g_autofree float *expected = tl_test_load_npy("events/fixtures/blink.npy", NULL);
    g_autofree double *course = g_new0(double, count);
    double map[32];
    for (size_t c = 0; c < 32; c++) {
        map[c] = expected[c];
        for (size_t t = 0; t < count; t++)
            course[t] += expected[32 + c] * rows[c * count + t];
    }
    const double map_r = likeness(found->ica->mixing + blink, 32, map, 32);
    const double course_r = likeness(found->sources + blink * count, 1, course, count);
    g_test_message("|r| with MNE's blink: map %.4f, course %.4f; %d iterations", map_r, course_r,
                   found->ica->n_iterations);
    g_assert_cmpfloat(map_r, >, 0.9);
    g_assert_cmpfloat(course_r, >, 0.9);

    /* FPz, F3, Fz, F4, P3 and P4 are enough to find it. */
    g_autoptr(TlComponents) few =
        tl_components_fit(recording, (const size_t[]){0, 2, 3, 4, 20, 22}, 6, NULL, NULL, NULL);
    double best = 0;
    for (size_t k = 0; k < 6; k++)
        if (few->verdicts[k] == TL_OCULAR_BLINK)
            best = likeness(few->sources + k * count, 1, course, count);
    g_test_message("from six channels: course %.4f", best);
    g_assert_cmpfloat(best, >, 0.8);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/ica/score", test_score);
    g_test_add_func("/ica/known-sources", test_known_sources);
    g_test_add_func("/ica/ocular", test_ocular);
    g_test_add_func("/ica/left-out", test_what_is_left_out);
    g_test_add_func("/ica/long", test_long_recording);
    g_test_add_func("/ica/mne", test_against_mne);
    return g_test_run();
}

/* Adds the response and the blinks to noise. */
#include "tl-test-planted.h"

#include "tl-edf-writer.h"
#include "tl-test-signals.h"

#include <math.h>

#define RATE_HZ 100
#define N_SAMPLES (62 * RATE_HZ)
#define N_EVENTS 30

const char *tl_test_write_planted(void)
{
    static const double blink[] = {200, 190, 80, 75, 80, 10, 10};
    g_auto(GStrv) labels = g_strsplit(TL_PLANTED_LABELS, ",", -1);
    g_autofree float *rows = tl_test_noisy_rows(G_N_ELEMENTS(blink), N_SAMPLES, 3);
    for (size_t i = 0; i < G_N_ELEMENTS(blink) * N_SAMPLES; i++) {
        const size_t channel = i / N_SAMPLES;
        const double since_s = fmod((double)(i % N_SAMPLES) / RATE_HZ, 4) - 2;
        rows[i] = (float)(0.4 * rows[i] + blink[channel] * exp(-pow((since_s - 0.5) / 0.06, 2)) +
                          40 * (channel >= TL_PLANTED_P3) * exp(-pow((since_s - 0.3) / 0.04, 2)));
    }
    TlEvent events[N_EVENTS];
    for (size_t i = 0; i < N_EVENTS; i++)
        events[i] = (TlEvent){2 * ((double)i + 1), 0, (char *)(i % 2 == 0 ? "go" : "stop")};
    const char *path = tl_test_scratch("planted.edf");
    g_assert_true(tl_edf_write_synthetic(path, (const char *const *)labels, RATE_HZ, rows,
                                         N_SAMPLES, events, N_EVENTS, NULL));
    return path;
}

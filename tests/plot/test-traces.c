/* Thinning, scales, and the plot of traces without a model. */
#include "tl-easel.h"

#include "tl-trace-plot.h"
#include "tl-trace-scales.h"

#include <math.h>

#define N_SAMPLES (TL_EASEL_RATE_HZ * TL_EASEL_SECONDS)

static TlTracePage *read_page(const TlRecording *recording, size_t n_columns)
{
    g_autoptr(GError) error = NULL;
    TlTracePage *page = tl_trace_page_new(recording, 0, recording->n_channels, 0,
                                          recording->duration_s, n_columns, NULL, &error);
    g_assert_no_error(error);
    g_test_queue_destroy((GDestroyNotify)tl_trace_page_free, page);
    return page;
}

static TlScene scene_of(const TlRecording *recording)
{
    return (TlScene){recording, .focus = {.to_s = recording->duration_s, .partner = -1}};
}

static void test_no_spike_is_lost(void)
{
    static float samples[5 * N_SAMPLES];
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (int32_t round = 0; round < 10; round++) {
        const int32_t up = g_rand_int_range(random, 0, N_SAMPLES - 1);
        memset(samples, 0, sizeof samples);
        samples[up] = 100;
        samples[up + 1] = -100;
        const TlTracePage *page =
            read_page(tl_easel_recording(samples), g_rand_int_range(random, 5, 300));
        size_t count;
        const TlTracePoint *points = tl_trace_page_slice(page, 0, 0, TL_EASEL_SECONDS, &count);
        g_assert_cmpuint(count, <, N_SAMPLES / 2);
        size_t at = 0;
        while (at < count && !(points[at].value > 99))
            at++;
        g_assert_cmpuint(at + 1, <, count);
        g_assert_cmpfloat(points[at].time_s * TL_EASEL_RATE_HZ, ==, up);
        g_assert_cmpfloat(points[at + 1].value, <, -99);
    }
}

static void test_spike_is_drawn(void)
{
    static float samples[5 * N_SAMPLES];
    samples[2 * N_SAMPLES + 3 * TL_EASEL_RATE_HZ + 40] = 100;
    const TlScene scene = scene_of(tl_easel_recording(samples));
    TlEasel *easel = tl_easel_new(330, 561, false);
    const double scales[] = {250, 250, 250, 250, 250};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, &scene, read_page(scene.recording, 200),
                                           scales, easel->bounds);
    const double x = area.x + area.width * (3 + 40.0 / TL_EASEL_RATE_HZ) / TL_EASEL_SECONDS;
    /* A row is 100 pixels high, so the spike rises 40 above the middle of the third. */
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){x - 1, area.y + 212, 3, 1}), >, 0.3);
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){x - 1, area.y + 206, 3, 1}), <, 0.15);
}

static void test_gap_keeps_true_time(void)
{
    TlRecording gapped = *tl_easel_recording(NULL);
    gapped.spans = (TlSpan[]){{0, 4, 0}, {10, 8, 4}};
    gapped.n_spans = 2;
    gapped.duration_s = 18;
    const TlTracePage *page = read_page(&gapped, 5000);
    size_t count;
    const TlTracePoint *points = tl_trace_page_slice(page, 1, 6, 7, &count);
    g_assert_cmpuint(count, ==, 2);
    g_assert_true(isnan(points[0].value));
    g_assert_cmpfloat(points[1].time_s, ==, 10);
    double stored;
    g_assert_true(
        tl_recording_read(&gapped, &(size_t){1}, 1, 4 * TL_EASEL_RATE_HZ, 1, &stored, NULL));
    g_assert_cmpfloat(points[1].value, ==, stored);

    const TlScene scene = scene_of(&gapped);
    TlEasel *easel = tl_easel_new(800, 300, false);
    const double scales[] = {60, 60, 60, 60, 60};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, &scene, page, scales, easel->bounds);
    const double hatching =
        tl_easel_ink(easel, (TlRect){area.x + area.width * 8 / 18, area.y, 40, area.height / 3});
    g_assert_cmpfloat(hatching, >, 0.1);
    g_assert_cmpfloat(hatching, <, 0.35);
}

static void test_invalid_samples_break_the_line(void)
{
    g_autoptr(GString) text = g_string_new("Time (s),Fp1\n");
    for (int32_t i = 0; i < 100; i++)
        g_string_append_printf(text, "%d.%d,%s\n", i / 10, i % 10, i >= 40 && i < 50 ? "nan" : "7");
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording =
        tl_recording_open(tl_test_write("holes.csv", text->str, -1), NULL, &error);
    g_assert_no_error(error);
    for (size_t n_columns = 14; n_columns < 200; n_columns *= 10) {
        const TlTracePage *page = read_page(recording, n_columns);
        size_t count;
        const TlTracePoint *points = tl_trace_page_slice(page, 0, 4.5, 4.5, &count);
        g_assert_true(isnan(points[0].value));
        g_assert_cmpfloat_with_epsilon(points[1].time_s, 5, 1e-6);
    }
}

static void test_eeg_shares_a_scale(void)
{
    static float samples[5 * N_SAMPLES];
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
        samples[i] = (i % 2 ? 10.0f : -10.0f) * (i < N_SAMPLES ? 8.0f : 1.0f);
    samples[2 * N_SAMPLES + 5] = 900;
    g_autofree double *scales = tl_trace_scales_new(tl_easel_recording(samples), NULL);
    for (size_t i = 0; i < 5; i++)
        g_assert_cmpfloat_with_epsilon(scales[i], 22, 3);
}

static void test_hits_and_scrolling(void)
{
    TlScene scene = scene_of(tl_easel_recording(NULL));
    const TlTracePage *page = read_page(scene.recording, 5000);
    TlEasel *easel = tl_easel_new(800, 94, true);
    scene.focus.first_channel = 4;
    const TlTraceRows rows = tl_trace_plot_rows(&scene, easel->bounds.height);
    g_assert_cmpuint(rows.first, ==, 3);
    g_assert_cmpuint(rows.count, ==, 2);
    const double scales[] = {60, 60, 60, 60, 60};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, &scene, page, scales, easel->bounds);

    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    g_assert_false(tl_trace_plot_hit(&scene, page, area, 795, 40, &hit));
    g_assert_true(
        tl_trace_plot_hit(&scene, page, area, area.x + area.width * 5.25 / 12, area.y + 3, &hit));
    g_assert_cmpint(hit.channel, ==, 3);
    g_assert_cmpfloat_with_epsilon(hit.time_s, 5.25, 1e-9);
    tl_test_assert_contains(hit.readout->str, "O1  ·  0:05.25");
    tl_test_assert_contains(hit.readout->str, "µV");
    tl_test_assert_contains(hit.readout->str, "Blink");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/page/no-spike-is-lost", test_no_spike_is_lost);
    g_test_add_func("/page/invalid-samples", test_invalid_samples_break_the_line);
    g_test_add_func("/scales/eeg-shares-one", test_eeg_shares_a_scale);
    g_test_add_func("/plot/spike", test_spike_is_drawn);
    g_test_add_func("/plot/gap", test_gap_keeps_true_time);
    g_test_add_func("/plot/hits-and-scrolling", test_hits_and_scrolling);
    return g_test_run();
}

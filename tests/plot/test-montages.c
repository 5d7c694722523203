/* What montages make of channels, and how large and which way up traces are drawn. */
#include "tl-easel.h"

#include "tl-edf-writer.h"
#include "tl-trace-plot.h"

#include <math.h>

#define N_SAMPLES 256

/* Channel i holds 10 * 2^i throughout. */
static TlRecording *open_steps(const char *list)
{
    g_auto(GStrv) labels = g_strsplit(list, ",", -1);
    const size_t count = g_strv_length(labels) * (size_t)N_SAMPLES;
    g_autofree float *samples = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)(10 << (i / N_SAMPLES));
    const char *path = tl_test_scratch("steps.edf");
    g_assert_true(tl_edf_write_synthetic(path, (const char *const *)labels, 128, samples, N_SAMPLES,
                                         NULL, 0, NULL));
    TlRecording *recording = tl_recording_open(path, NULL, NULL);
    g_test_queue_destroy((GDestroyNotify)tl_recording_unref, recording);
    return recording;
}

static void assert_traces(const TlRecording *recording, const TlMontageSetup *setup,
                          const char *expected)
{
    g_autoptr(TlMontage) montage = tl_montage_new(recording, setup);
    g_autoptr(TlTracePage) page =
        tl_trace_page_derive(&(TlTraceSource){recording, montage},
                             (TlTraceWindow){0, montage->shown->len, 0, 1}, 500, NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint row = 0; row < montage->shown->len; row++) {
        const TlTrace trace = tl_montage_trace(montage, recording, row);
        g_string_append_printf(text, "%s%s%s=%ld", row > 0 ? " " : "", trace.label,
                               trace.bad ? "!" : "",
                               lround(g_array_index(page->points[row], TlTracePoint, 5).value));
    }
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_built_in(void)
{
    const TlRecording *recording = open_steps("EEG Fp1-Ref,FP2,F7,T3,A1,A2,ECG");
    g_autoptr(TlMontageSetup) setup = tl_montage_setup_new();
    setup->kind = TL_MONTAGE_LONGITUDINAL;
    assert_traces(recording, setup, "Fp1–F7=-30 F7–T3=-40 ECG=640");
    setup->kind = TL_MONTAGE_TRANSVERSE;
    assert_traces(recording, setup, "F7–Fp1=30 Fp1–Fp2=-10 ECG=640");
    setup->kind = TL_MONTAGE_EARS;
    assert_traces(recording, setup,
                  "Fp1–Ears=-230 Fp2–Ears=-220 F7–Ears=-200 T3–Ears=-160 ECG=640");
    setup->kind = TL_MONTAGE_AVERAGE;
    tl_keys_toggle(setup->bad, 1);
    assert_traces(recording, setup, "Fp1–Avg=-33 Fp2–Avg!=-23 F7–Avg=-3 T3–Avg=37 ECG=640");

    const TlRecording *leads = open_steps("MLII,V5");
    for (TlMontageKind kind = TL_MONTAGE_LONGITUDINAL; kind < TL_MONTAGE_SAVED; kind++)
        g_assert_false(tl_montage_fits(leads, setup, kind, NULL));
    assert_traces(leads, setup, "MLII=10 V5!=20");
}

static void test_saved_hidden_and_moved(void)
{
    const TlRecording *recording = open_steps("Fp1,F7,T3");
    g_autoptr(TlSavedMontage) saved = tl_saved_montage_new("<mine>");
    tl_saved_montage_add(saved, "T7", "fp1");
    tl_saved_montage_add(saved, "Oz", "F7");
    tl_saved_montage_add(saved, "F7", "");
    tl_saved_montage_add(saved, "Fp1", TL_SAVED_AVERAGE);
    g_autoptr(TlMontageSetup) setup = tl_montage_setup_new();
    tl_montage_setup_use(setup, saved);
    assert_traces(recording, setup, "T3–Fp1=30 F7=20 Fp1–Avg=-13");
    g_autoptr(TlMontage) montage = tl_montage_new(recording, setup);
    tl_montage_move(montage, 2, 0, setup);
    tl_keys_toggle(setup->hidden, tl_montage_trace(montage, recording, 1).key);

    g_autoptr(JsonObject) json = json_object_new();
    g_autoptr(TlMontageSetup) restored = tl_montage_setup_new();
    tl_montage_setup_write(setup, json);
    tl_montage_setup_read(restored, json);
    assert_traces(recording, restored, "Fp1–Avg=-13 T3–Fp1=30");
}

static void test_heat_follows_electrodes(void)
{
    TlScene *scene = tl_easel_scene("raw");
    /* Only Fp2, the model's second channel, is relevant. */
    tl_easel_plant(scene, TL_METHOD_LRP, TL_RESOLVES_CHANNELS | TL_RESOLVES_TIME,
                   (TlRect){0, 0.25, 1, 0.25}, (const float[]){1, 1, 1});
    g_autoptr(TlSavedMontage) saved = tl_saved_montage_new("chain");
    tl_saved_montage_add(saved, "Fp1", "Fp2");
    tl_saved_montage_add(saved, "Fp2", "O2");
    tl_saved_montage_add(saved, "O2", "O1");
    g_autoptr(TlMontageSetup) setup = tl_montage_setup_new();
    tl_montage_setup_use(setup, saved);
    g_autoptr(TlMontage) montage = tl_montage_new(scene->recording, setup);
    scene->montage = montage;
    TlEasel *easel = tl_easel_new(600, 361, false);
    const double scales[] = {1, 1, 1, 1, 1};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, scene, NULL, scales, easel->bounds);
    for (int32_t half = 0; half < 6; half++) {
        const double warmth =
            tl_easel_warmth(easel, (TlRect){area.x + 20, area.y + 50 * half + 20, 20, 10});
        g_assert_cmpint(warmth > 0.2, ==, half == 1 || half == 2);
    }
}

/* How far above the middle of its row the ink reaches, less how far below. */
static double measure_spike(TlScene *scene)
{
    TlEasel *easel = tl_easel_new(500, 1561, false);
    g_autoptr(TlTracePage) page = tl_trace_page_new(scene->recording, 0, 5, 0, 2, 400, NULL, NULL);
    const double scales[] = {1000, 1000, 1000, 1000, 1000};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, scene, page, scales, easel->bounds);
    double reach = 0;
    for (int32_t y = -140; y < 140; y++)
        if (tl_easel_ink(
                easel, (TlRect){area.x + area.width * 0.3125 - 2, area.y + 750 - y, 5, 1}) > 0.15 &&
            ABS(y) > fabs(reach))
            reach = y;
    return reach;
}

static void test_sensitivity_and_polarity(void)
{
    static float samples[5 * TL_EASEL_RATE_HZ * TL_EASEL_SECONDS];
    samples[2 * TL_EASEL_RATE_HZ * TL_EASEL_SECONDS + 80] = 140;
    TlScene scene = {tl_easel_recording(samples), .focus = {.to_s = 2, .partner = -1},
                     .display = tl_display_usual()};
    const TlChannel *channel = &scene.recording->channels[2];
    scene.display.px_per_mm = 4;
    g_assert_cmpfloat_with_epsilon(measure_spike(&scene), -80, 2.5);
    scene.display.negative_up = false;
    tl_display_step_gain(&scene.display, channel, true);
    g_assert_cmpfloat_with_epsilon(measure_spike(&scene), 112, 2.5);
    g_assert_cmpfloat(scene.display.uv_per_mm[TL_CHANNEL_ECG], ==, 100);
    tl_display_avoid_extremes(&scene.display, scene.recording,
                              (const double[]){90, 90, 90, 90, 90});
    g_assert_cmpfloat(scene.display.uv_per_mm[TL_CHANNEL_EEG], ==, 5);
    tl_display_avoid_extremes(&scene.display, scene.recording,
                              (const double[]){900, 900, 900, 900, 900});
    g_assert_cmpfloat_with_epsilon(measure_spike(&scene), 42, 2.5);
}

static void test_ecg_paper(void)
{
    TlScene scene = {open_steps("Cz,ECG"), .focus = {.to_s = 2, .partner = -1},
                     .display = tl_display_usual()};
    scene.display.px_per_mm = 4;
    scene.display.mm_per_s = 25;
    TlEasel *easel = tl_easel_new(400, 444, false);
    const double scales[] = {1, 1};
    const TlRect area = tl_trace_plot_draw(&easel->canvas, &scene, NULL, scales, easel->bounds);
    scene.focus.to_s = area.width / 100;
    tl_easel_wipe(easel);
    tl_trace_plot_draw(&easel->canvas, &scene, NULL, scales, easel->bounds);
    /* Across and up from the ECG's baseline, a line every 4 px and a heavy one every 20. */
    const double middle = area.y + 0.75 * area.height;
    for (int32_t px = 1; px < 60; px++) {
        const TlRect spots[] = {{area.x + px, middle + 2, 1, 1}, {area.x + 2, middle - px, 1, 1}};
        for (size_t i = 0; i < G_N_ELEMENTS(spots); i++) {
            const double warmth = tl_easel_warmth(easel, spots[i]);
            g_assert_cmpint((warmth > 0.02) + (warmth > 0.1), ==, (px % 4 == 0) + (px % 20 == 0));
        }
    }
    g_assert_cmpfloat(tl_easel_warmth(easel, (TlRect){area.x, area.y + 20, 60, 60}), <, 0.005);
    /* The pulse of 1 mV is 10 mm high. */
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){area.x - 20, middle - 14 - 40, 2, 1}), >, 0.5);
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){area.x - 20, middle - 14 - 38, 2, 30}), <, 0.01);
}

static void test_typed_times(void)
{
    g_autoptr(GDateTime) start = g_date_time_new_utc(2024, 3, 5, 23, 30, 0);
    const TlRecording night = {.duration_s = 2 * 86400, .start = start};
    TlScene scene = {&night};
    g_assert_cmpfloat(tl_scene_parse_time_s(&scene, "1:30"), ==, 90);
    g_assert_true(isnan(tl_scene_parse_time_s(&scene, "49:00:00")));
    g_assert_true(isnan(tl_scene_parse_time_s(&scene, "soon")));
    scene.display.clock_time = true;
    g_assert_cmpfloat(tl_scene_parse_time_s(&scene, "1:30"), ==, 7200);
    g_assert_true(isnan(tl_scene_parse_time_s(&scene, "25:00")));
    g_autofree char *text = tl_scene_format_time(&scene, 7200, 1);
    g_assert_cmpstr(text, ==, "01:30:00");
    scene.focus.time_s = 90000;
    g_assert_cmpfloat(tl_scene_parse_time_s(&scene, "1:30"), ==, 86400 + 7200);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/montages/built-in", test_built_in);
    g_test_add_func("/montages/saved-hidden-and-moved", test_saved_hidden_and_moved);
    g_test_add_func("/montages/heat-follows-electrodes", test_heat_follows_electrodes);
    g_test_add_func("/display/sensitivity-and-polarity", test_sensitivity_and_polarity);
    g_test_add_func("/display/ecg-paper", test_ecg_paper);
    g_test_add_func("/display/typed-times", test_typed_times);
    return g_test_run();
}

/* The usual display, the steps of its gain, and its JSON. */
#include "tl-display.h"

#define MAX_GAIN_STEPS 20
#define MAX_FILTER_HZ 1e5
#define MIN_USUAL_MM 0.1
#define MAX_USUAL_MM 50

const double tl_sensitivities_uv_per_mm[TL_N_SENSITIVITIES] = {
    1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 500, 1000, 2000};

static const char *const kind_names[TL_N_CHANNEL_KINDS] = {"eeg", "ecg", "trigger", "other"};

TlDisplay tl_display_usual(void)
{
    return (TlDisplay){.px_per_mm = TL_USUAL_PX_PER_MM,
                       .uv_per_mm = {[TL_CHANNEL_EEG] = 7, [TL_CHANNEL_ECG] = 100},
                       .mm_per_s = 30,
                       .negative_up = true};
}

bool tl_display_is_calibrated(const TlDisplay *display, const TlChannel *channel)
{
    return display->px_per_mm > 0 && display->uv_per_mm[channel->kind] > 0 &&
           channel->microvolts_per_unit > 0;
}

void tl_display_avoid_extremes(TlDisplay *display, const TlRecording *recording,
                               const double *scales)
{
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        if (!tl_display_is_calibrated(display, channel))
            continue;
        const double usual_mm =
            scales[i] * channel->microvolts_per_unit / display->uv_per_mm[channel->kind];
        if (usual_mm < MIN_USUAL_MM || usual_mm > MAX_USUAL_MM)
            display->uv_per_mm[channel->kind] = 0;
    }
}

void tl_display_step_gain(TlDisplay *display, const TlChannel *channel, bool larger)
{
    double *steps = &display->gain_steps[channel->kind];
    double *uv_per_mm = &display->uv_per_mm[channel->kind];
    if (!tl_display_is_calibrated(display, channel)) {
        *steps = CLAMP(*steps + (larger ? 1 : -1), -MAX_GAIN_STEPS, MAX_GAIN_STEPS);
        return;
    }
    for (size_t i = 0; i < TL_N_SENSITIVITIES; i++) {
        const double next = tl_sensitivities_uv_per_mm[larger ? TL_N_SENSITIVITIES - 1 - i : i];
        if (larger ? next < *uv_per_mm : next > *uv_per_mm) {
            *uv_per_mm = next;
            return;
        }
    }
}

void tl_display_write(const TlDisplay *display, JsonObject *object)
{
    tl_json_set_number(object, "high_pass_hz", display->filters.high_pass_hz);
    tl_json_set_number(object, "low_pass_hz", display->filters.low_pass_hz);
    tl_json_set_number(object, "notch_hz", display->filters.notch_hz);
    for (size_t i = 0; i < TL_N_CHANNEL_KINDS; i++) {
        JsonObject *kind = tl_json_add_object(object, kind_names[i]);
        tl_json_set_number(kind, "uv_per_mm", display->uv_per_mm[i]);
        tl_json_set_number(kind, "gain_steps", display->gain_steps[i]);
    }
    tl_json_set_number(object, "mm_per_s", display->mm_per_s);
    json_object_set_boolean_member(object, "negative_up", display->negative_up);
    json_object_set_boolean_member(object, "clock_time", display->clock_time);
    tl_json_set_string(object, "picture", tl_picture_kind_name(display->picture));
}

/* 0 stands for "off" in all of them. */
static void read_amount(JsonObject *object, const char *key, double min, double max, double *value)
{
    const double read = tl_json_get_number(object, key, *value, 0, max, NULL);
    if (read == 0 || read >= min)
        *value = read;
}

void tl_display_read(TlDisplay *display, JsonObject *object)
{
    read_amount(object, "high_pass_hz", 0, MAX_FILTER_HZ, &display->filters.high_pass_hz);
    read_amount(object, "low_pass_hz", 0, MAX_FILTER_HZ, &display->filters.low_pass_hz);
    read_amount(object, "notch_hz", 1, MAX_FILTER_HZ, &display->filters.notch_hz);
    for (size_t i = 0; i < TL_N_CHANNEL_KINDS; i++) {
        JsonObject *kind = tl_json_get_object(object, kind_names[i], NULL);
        read_amount(kind, "uv_per_mm", tl_sensitivities_uv_per_mm[0],
                    tl_sensitivities_uv_per_mm[TL_N_SENSITIVITIES - 1], &display->uv_per_mm[i]);
        display->gain_steps[i] = tl_json_get_number(kind, "gain_steps", display->gain_steps[i],
                                                    -MAX_GAIN_STEPS, MAX_GAIN_STEPS, NULL);
    }
    read_amount(object, "mm_per_s", TL_MIN_MM_PER_S, TL_MAX_MM_PER_S, &display->mm_per_s);
    display->negative_up = tl_json_get_boolean(object, "negative_up", display->negative_up, NULL);
    display->clock_time = tl_json_get_boolean(object, "clock_time", display->clock_time, NULL);
    for (TlPictureKind kind = 0; kind < TL_N_PICTURE_KINDS; kind++)
        if (g_str_equal(tl_json_get_string(object, "picture", "", NULL),
                        tl_picture_kind_name(kind)))
            display->picture = kind;
}

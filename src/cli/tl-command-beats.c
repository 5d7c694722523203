/* `beats`: the R peaks of an ECG lead, with the heart's rate and its variability. */
#include "tl-commands.h"

#include "tl-beats.h"
#include "tl-json.h"

static void print_json(const TlBeats *beats, const TlRhythm *rhythm, const char *label,
                       double from_s)
{
    g_autoptr(JsonObject) json = json_object_new();
    json_object_set_int_member(json, "channel", (int64_t)beats->channel);
    tl_json_set_string(json, "label", label);
    tl_json_set_number(json, "rate_per_min", rhythm->rate_per_min);
    tl_json_set_number(json, "sdnn_ms", rhythm->sdnn_ms);
    tl_json_set_number(json, "rmssd_ms", rhythm->rmssd_ms);
    json_object_set_int_member(json, "intervals", (int64_t)rhythm->n_intervals);
    json_object_set_int_member(json, "regular_intervals", (int64_t)rhythm->n_regular);
    JsonArray *times = tl_json_add_array(json, "beats_s");
    const size_t first = tl_beats_count_before(beats, from_s);
    for (size_t i = first; i < first + rhythm->n_beats; i++)
        json_array_add_double_element(times, beats->beats[i].time_s);
    tl_cli_print_json(json);
}

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *channel_text = NULL;
    g_auto(TlCliRange) range = {0};
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("channel", &channel_text, N_("The lead (default: the first ECG channel)"), "I"),
        TL_CLI_RANGE_ENTRIES(&range),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_parse_range(&range, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    if (recording == NULL)
        return false;
    const int64_t lead = tl_beats_find_lead(recording);
    if (recording->n_channels == 0 || (lead < 0 && channel_text == NULL))
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s has no channel that is labelled as ECG. Name one with --channel."),
                       recording->path);
    uint64_t channel = (uint64_t)lead;
    if (!tl_cli_parse_integer("--channel", channel_text, 0, recording->n_channels - 1, &channel,
                              error))
        return false;
    g_autoptr(TlBeats) beats =
        tl_beats_new(recording, channel, tl_cli_progress_on_terminal(), error);
    if (beats == NULL)
        return false;
    const TlRhythm rhythm = tl_beats_rhythm(beats, range.from_s, range.to_s);
    const char *label = recording->channels[channel].label;
    g_autofree char *text = tl_rhythm_describe(&rhythm);
    if (cli->json)
        print_json(beats, &rhythm, label, range.from_s);
    else
        tl_cli_print(ngettext("%s: %zu beat · %s\n", "%s: %zu beats · %s\n", rhythm.n_beats), label,
                     rhythm.n_beats, text);
    return true;
}

const TlCommand tl_command_beats = {
    "beats", "FILE", 1, N_("Find an ECG's R peaks, heart rate and variability"), TL_CLI_READS, run,
};

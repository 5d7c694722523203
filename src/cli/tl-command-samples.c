/* `samples`: one channel's stored values. */
#include "tl-commands.h"

#include <math.h>
#include <stdio.h>

#define BLOCK 65536

/* The index of the first stored sample at or after a true time. */
static int64_t sample_at(const TlRecording *recording, const TlChannel *channel, double time_s)
{
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        if (time_s < span->onset_s + span->duration_s) {
            const double stored_s = span->stored_s + MAX(time_s - span->onset_s, 0);
            return MIN((int64_t)ceil(stored_s * channel->rate_hz - 1e-6), channel->n_samples);
        }
    }
    return channel->n_samples;
}

static bool print_samples(const TlRecording *recording, size_t channel, int64_t first, int64_t end,
                          bool json, GError **error)
{
    g_autofree double *values = g_new(double, BLOCK);
    const char *separator = "";
    fputs(json ? "[" : "", stdout);
    for (; first < end; first += BLOCK) {
        const size_t count = (size_t)MIN(end - first, BLOCK);
        if (!tl_recording_read(recording, &channel, 1, first, count, values, error))
            return false;
        for (size_t i = 0; i < count; i++) {
            if (isfinite(values[i]))
                printf("%s%.15g\n", separator, values[i]);
            else
                printf("%s%s\n", separator, json ? "null" : "nan");
            separator = json ? "," : "";
        }
    }
    fputs(json ? "]\n" : "", stdout);
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *index_text = NULL;
    g_auto(TlCliRange) range = {0};
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("channel", &index_text, N_("Which channel, counting from 0"), "I"),
        TL_CLI_RANGE_ENTRIES(&range),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t index = 0;
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_require_option("--channel", index_text, error) ||
        !tl_cli_parse_integer("--channel", index_text, 0, INT32_MAX, &index, error) ||
        !tl_cli_parse_range(&range, error))
        return false;
    const uint32_t needed =
        range.from != NULL || range.to != NULL ? TL_CLI_TIMED : TL_MISSING_VARIABLE;
    g_autoptr(TlRecording) recording = tl_cli_open_recording(cli, cli->arguments[0], needed, error);
    if (recording == NULL)
        return false;
    if (index >= recording->n_channels)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s has no channel %zu; it has %zu, counting from 0"), cli->arguments[0],
                       (size_t)index, recording->n_channels);
    const TlChannel *channel = &recording->channels[index];
    return print_samples(recording, index, sample_at(recording, channel, range.from_s),
                         sample_at(recording, channel, range.to_s), cli->json, error);
}

const TlCommand tl_command_samples = {
    "samples", "FILE", 1, N_("Print a channel's stored samples, one a line"), TL_CLI_READS, run,
};

/* `export`: a recording, or a part of it, as EDF+. */
#include "tl-commands.h"

#include "tl-edf-writer.h"
#include "tl-electrodes.h"

#include <math.h>

static bool find_channels(const TlRecording *recording, const char *list, GArray *channels,
                          GError **error)
{
    g_auto(GStrv) names = tl_cli_split_list(list);
    for (size_t i = 0; names[i] != NULL; i++) {
        size_t at = 0;
        while (at < recording->n_channels &&
               !tl_labels_match(recording->channels[at].label, names[i]))
            at++;
        if (at == recording->n_channels)
            return tl_fail(error, TL_ERROR_MISMATCH, _("%s has no channel “%s”"), recording->path,
                           names[i]);
        g_array_append_val(channels, at);
    }
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *out = NULL;
    g_autofree char *names = NULL;
    gboolean anonymous = FALSE;
    gboolean keep_gaps = FALSE;
    g_auto(TlCliRange) range = {0};
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("out", &out, N_("The EDF+ file to write"), "FILE"),
        TL_CLI_RANGE_ENTRIES(&range),
        TL_CLI_TEXT("channels", &names, N_("Only these channels, by name"), "A,B,..."),
        TL_CLI_FLAG("anonymous", &anonymous, N_("Leave out the patient's identity and the date")),
        TL_CLI_FLAG("keep-gaps", &keep_gaps,
                    N_("Write gaps as EDF+D, which few programs read, instead of filling and "
                       "marking them")),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_require_option("--out", out, error) ||
        !tl_cli_parse_range(&range, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(size_t));
    if (recording == NULL || (names != NULL && !find_channels(recording, names, channels, error)))
        return false;
    const TlEdfExport options = {
        .from_s = range.from_s,
        .to_s = isfinite(range.to_s) ? range.to_s : 0,
        .channels = channels->len > 0 ? (const void *)channels->data : NULL,
        .n_channels = channels->len,
        .anonymous = anonymous,
        .fill_gaps = !keep_gaps,
    };
    if (!tl_edf_export(recording, &options, out, NULL, error))
        return false;
    tl_cli_print_written(cli, out);
    return true;
}

const TlCommand tl_command_export = {
    "export", "FILE", 1, N_("Write a recording, or a part of it, as EDF+"), TL_CLI_READS, run,
};

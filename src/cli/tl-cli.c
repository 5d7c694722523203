/* Parses the common options and opens recordings with them. */
#include "tl-cli.h"

#include "tl-parallel.h"

#include <locale.h>
#include <math.h>

typedef struct {
    char *rate;
    char *labels;
    char *unit;
    char *preset;
    char *variable;
    GStrv annotations;
} ImportOptions;

static void import_options_clear(ImportOptions *options)
{
    g_free(options->rate);
    g_free(options->labels);
    g_free(options->unit);
    g_free(options->preset);
    g_free(options->variable);
    g_strfreev(options->annotations);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ImportOptions, import_options_clear)

static bool apply_import_options(TlCli *cli, const ImportOptions *options, GError **error)
{
    cli->import = options->preset != NULL ? tl_import_settings_new_preset(options->preset, error)
                                          : tl_import_settings_new();
    TlImportSettings *import = cli->import;
    if (import == NULL ||
        !tl_cli_parse_number("--rate", options->rate, 1e-3, 1e7, &import->rate_hz, error))
        return false;
    if (options->labels != NULL) {
        g_strfreev(import->labels);
        import->labels = tl_cli_split_list(options->labels);
    }
    if (options->unit != NULL) {
        g_free(import->unit);
        import->unit = g_utf8_make_valid(options->unit, -1);
    }
    import->variable = g_strdup(options->variable);
    import->annotation_files = g_strdupv(options->annotations);
    return true;
}

static bool take_arguments(TlCli *cli, char **words, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (size_t i = 1; words[i] != NULL; i++)
        if (strcmp(words[i], "--") != 0)
            g_strv_builder_add(builder, words[i]);
    cli->arguments = g_strv_builder_end(builder);
    const size_t wanted = cli->command->n_arguments;
    if (g_strv_length(cli->arguments) > wanted)
        return tl_fail(error, TL_ERROR_USAGE, _("unexpected argument “%s”"),
                       cli->arguments[wanted]);
    if (g_strv_length(cli->arguments) < wanted)
        return tl_fail(error, TL_ERROR_USAGE, _("%s needs %s"), cli->command->name,
                       cli->command->arguments);
    return true;
}

bool tl_cli_parse(TlCli *cli, const GOptionEntry *entries, GError **error)
{
    g_auto(ImportOptions) import = {0};
    gboolean json = FALSE;
    int threads = 0;
    const GOptionEntry printing[] = {
        TL_CLI_FLAG("json", &json, N_("Print the result as JSON")),
        G_OPTION_ENTRY_NULL,
    };
    const GOptionEntry reading[] = {
        TL_CLI_TEXT("rate", &import.rate, N_("Sampling rate, if the file does not say"), "HZ"),
        TL_CLI_TEXT("labels", &import.labels, N_("Channel names, if the file does not say"),
                    "A,B,..."),
        TL_CLI_TEXT("unit", &import.unit, N_("Unit of the samples, if the file does not say"), "U"),
        TL_CLI_TEXT("preset", &import.preset,
                    N_("Rate, names and unit of a known data set: adhd-children"), "NAME"),
        TL_CLI_TEXT("variable", &import.variable, N_("Which matrix of a MAT file holds the signal"),
                    "NAME"),
        TL_CLI_ENTRY("annotations", G_OPTION_ARG_FILENAME_ARRAY, &import.annotations,
                     N_("Attach the events of an annotation-only file"), "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    const GOptionEntry computing[] = {
        TL_CLI_ENTRY("threads", G_OPTION_ARG_INT, &threads,
                     N_("Number of threads (default: one for each processor)"), "N"),
        G_OPTION_ENTRY_NULL,
    };

    const TlCommand *command = cli->command;
    g_autofree char *program = g_strconcat("tracelight-cli ", command->name, NULL);
    g_set_prgname(program);
    g_autoptr(GOptionContext) context = g_option_context_new(command->arguments);
    g_option_context_set_summary(context, _(command->summary));
    if (entries != NULL)
        g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    if (command->options & TL_CLI_READS)
        g_option_context_add_main_entries(context, reading, GETTEXT_PACKAGE);
    if (command->options & TL_CLI_COMPUTES)
        g_option_context_add_main_entries(context, computing, GETTEXT_PACKAGE);
    g_option_context_add_main_entries(context, printing, GETTEXT_PACKAGE);

    g_auto(GStrv) words = g_strdupv(cli->words);
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, &words, &cause))
        return tl_fail(error, TL_ERROR_USAGE, "%s", cause->message);
    if (threads < 0)
        return tl_fail(error, TL_ERROR_USAGE, _("--threads cannot be negative"));
    cli->json = json;
    if (json)
        tl_cli_speak_english();
    cli->n_threads = tl_thread_count(threads);
    return take_arguments(cli, words, error) && apply_import_options(cli, &import, error);
}

void tl_cli_speak_english(void)
{
    setlocale(LC_MESSAGES, "C");
}

void tl_cli_clear(TlCli *cli)
{
    g_clear_pointer(&cli->arguments, g_strfreev);
    g_clear_pointer(&cli->import, tl_import_settings_free);
}

bool tl_cli_parse_number(const char *option, const char *text, double min, double max,
                         double *value, GError **error)
{
    if (text == NULL)
        return true;
    char *end = NULL;
    const double number = g_ascii_strtod(text, &end);
    if (end == text || *end != '\0' || !(number >= min && number <= max))
        return tl_fail(error, TL_ERROR_USAGE, _("%s takes a number from %g to %g, not “%s”"),
                       option, min, max, text);
    *value = number;
    return true;
}

bool tl_cli_parse_integer(const char *option, const char *text, uint64_t min, uint64_t max,
                          uint64_t *value, GError **error)
{
    return text == NULL || g_ascii_string_to_unsigned(text, 10, min, max, value, NULL) ||
           tl_fail(error, TL_ERROR_USAGE, _("%s takes a whole number from %zu to %zu, not “%s”"),
                   option, (size_t)min, (size_t)max, text);
}

GStrv tl_cli_split_list(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GStrv items = g_strsplit(valid, ",", -1);
    for (size_t i = 0; items[i] != NULL; i++)
        g_strstrip(items[i]);
    return items;
}

bool tl_cli_parse_range(TlCliRange *range, GError **error)
{
    range->to_s = INFINITY;
    return tl_cli_parse_number("--from", range->from, 0, 1e12, &range->from_s, error) &&
           tl_cli_parse_number("--to", range->to, 0, 1e12, &range->to_s, error) &&
           (range->to_s > range->from_s ||
            tl_fail(error, TL_ERROR_USAGE, _("--to must be later than --from")));
}

void tl_cli_range_clear(TlCliRange *range)
{
    g_free(range->from);
    g_free(range->to);
}

bool tl_cli_require_option(const char *option, const char *value, GError **error)
{
    return value != NULL || tl_fail(error, TL_ERROR_USAGE, _("%s is required"), option);
}

TlRecording *tl_cli_open_recording(const TlCli *cli, const char *path, uint32_t needed,
                                   GError **error)
{
    g_autoptr(TlRecording) recording = tl_recording_open(path, cli->import, error);
    if (recording == NULL || !tl_recording_require(recording, needed, error))
        return NULL;
    for (size_t i = 0; recording->warnings[i] != NULL; i++)
        tl_cli_warn("%s", recording->warnings[i]);
    return g_steal_pointer(&recording);
}

/* `epochs`: the average around events, with ERSP and inter-trial coherence. */
#include "tl-cli-options.h"
#include "tl-cli-review.h"
#include "tl-commands.h"
#include "tl-epoch-image-chart.h"
#include "tl-erp-chart.h"
#include "tl-ersp.h"
#include "tl-npy.h"
#include "tl-scalp-channels.h"
#include "tl-trial-reader.h"

#include <math.h>

typedef struct {
    GStrv events;
    char *window, *baseline, *band;
    char *high_pass, *low_pass, *reject;
    gboolean average_reference;
    gboolean ersp;
} Options;

static void clear_options(Options *options)
{
    g_strfreev(options->events);
    g_free(options->window);
    g_free(options->baseline);
    g_free(options->band);
    g_free(options->high_pass);
    g_free(options->low_pass);
    g_free(options->reject);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, clear_options)

static bool parse_pair(const char *option, const char *text, double min, double max, double *first,
                       double *second, GError **error)
{
    if (text == NULL)
        return true;
    g_auto(GStrv) words = tl_cli_split_list(text);
    if (g_strv_length(words) != 2)
        return tl_fail(error, TL_ERROR_USAGE, _("%s takes two numbers, as in FROM,TO"), option);
    return tl_cli_parse_number(option, words[0], min, max, first, error) &&
           tl_cli_parse_number(option, words[1], min, max, second, error);
}

static bool apply_options(const Options *options, TlEpochSettings *settings, GError **error)
{
    const double reach_s = TL_MAX_EPOCH_REACH_S;
    if (options->events != NULL) {
        g_strfreev(settings->names);
        settings->names = g_strdupv(options->events);
    }
    if (!parse_pair("--window", options->window, -reach_s, reach_s, &settings->from_s,
                    &settings->to_s, error))
        return false;
    if (options->window != NULL) {
        settings->baseline = settings->from_s < 0;
        settings->baseline_from_s = MIN(settings->from_s, 0);
        settings->baseline_to_s = MIN(settings->to_s, 0);
    }
    if (options->baseline != NULL)
        settings->baseline = !g_str_equal(options->baseline, "none");
    settings->average_reference |= options->average_reference;
    return parse_pair("--baseline", settings->baseline ? options->baseline : NULL, -reach_s,
                      reach_s, &settings->baseline_from_s, &settings->baseline_to_s, error) &&
           parse_pair("--band", options->band, TL_LEAST_ERSP_HZ, TL_MAX_EPOCH_HZ,
                      &settings->lowest_hz, &settings->highest_hz, error) &&
           tl_cli_parse_number("--high-pass", options->high_pass, 0, TL_MAX_EPOCH_HZ,
                               &settings->high_pass_hz, error) &&
           tl_cli_parse_number("--low-pass", options->low_pass, 0, TL_MAX_EPOCH_HZ,
                               &settings->low_pass_hz, error) &&
           tl_cli_parse_number("--reject", options->reject, 0, 1e12, &settings->reject_above,
                               error);
}

/* Every name must be there, since a mistyped one would quietly leave its trials out. */
static bool check_names(const TlEpochSource *source, GStrv wanted, GError **error)
{
    enum {
        MAX_LISTED = 12
    };
    g_autoptr(GArray) names = tl_event_names_new(source);
    g_autoptr(GString) list = g_string_new(NULL);
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < names->len; i++) {
        const TlEventName *name = &g_array_index(names, TlEventName, i);
        g_hash_table_add(known, name->name);
        if (i < MAX_LISTED)
            g_string_append_printf(list, "%s“%s” (%zu)", i > 0 ? ", " : "", name->name,
                                   name->count);
    }
    g_string_append(list, names->len > MAX_LISTED ? ", …" : "");
    const char *path = source->recording->path;
    if (names->len == 0)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: has no events"), path);
    if (wanted[0] == NULL)
        return tl_fail(error, TL_ERROR_USAGE, _("choose events with --event NAME: %s"), list->str);
    for (size_t i = 0; wanted[i] != NULL; i++)
        if (!g_hash_table_contains(known, wanted[i])) {
            g_autofree char *valid = g_utf8_make_valid(wanted[i], -1);
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: has no event named “%s”; its events are %s"), path, valid,
                           list->str);
        }
    return true;
}

static void describe_trials(const TlEpochs *epochs, const GArray *trials, JsonArray *list)
{
    for (guint i = 0; i < trials->len; i++) {
        const TlTrial *trial = &g_array_index(trials, TlTrial, i);
        JsonObject *json = tl_json_append_object(list);
        tl_json_set_number(json, "onset_s", trial->onset_s);
        tl_json_set_string(json, "event", epochs->settings->names[trial->name]);
        if (trials == epochs->dropped)
            tl_json_set_string(json, "reason", tl_drop_name(trial->drop));
    }
}

/* A list for each frequency. */
static void describe_grid(JsonObject *json, const char *key, const float *values, size_t n_times)
{
    JsonArray *rows = tl_json_add_array(json, key);
    for (size_t f = 0; f < TL_ERSP_FREQUENCIES; f++) {
        JsonArray *row = json_array_new();
        json_array_add_array_element(rows, row);
        for (size_t t = 0; t < n_times; t++, values++)
            if (isfinite(*values))
                json_array_add_double_element(row, *values);
            else
                json_array_add_null_element(row);
    }
}

static void describe(const TlEpochs *epochs, const TlErsp *ersp, JsonObject *json)
{
    const size_t n = epochs->n_samples;
    json_object_set_object_member(json, "settings", tl_epoch_settings_to_json(epochs->settings));
    tl_json_set_number(json, "rate_hz", epochs->rate_hz);
    JsonArray *times = tl_json_add_array(json, "times_s");
    for (size_t t = 0; t < n; t++)
        json_array_add_double_element(times, tl_epochs_time_s(epochs, t));
    describe_trials(epochs, epochs->trials, tl_json_add_array(json, "trials"));
    describe_trials(epochs, epochs->dropped, tl_json_add_array(json, "left_out"));
    if (ersp != NULL) {
        tl_json_set_numbers(json, "frequencies_hz", ersp->frequencies_hz, TL_ERSP_FREQUENCIES);
        tl_json_set_numbers(json, "ersp_times_s", ersp->times_s, ersp->n_times);
    }
    JsonArray *channels = tl_json_add_array(json, "channels");
    for (size_t row = 0; row < epochs->n_rows; row++) {
        JsonObject *channel = tl_json_append_object(channels);
        const size_t peak = tl_epochs_peak_sample(epochs, row);
        tl_json_set_string(channel, "label", tl_epochs_channel(epochs, row)->label);
        tl_json_set_string(channel, "unit", tl_scalp_channel_unit(tl_epochs_channel(epochs, row)));
        tl_json_set_number(channel, "peak", epochs->average[row * n + peak]);
        tl_json_set_number(channel, "peak_s", tl_epochs_time_s(epochs, peak));
        tl_json_set_numbers(channel, "average", epochs->average + row * n, n);
        if (ersp == NULL)
            continue;
        const size_t first = row * TL_ERSP_FREQUENCIES * ersp->n_times;
        describe_grid(channel, "ersp_db", ersp->power_db + first, ersp->n_times);
        describe_grid(channel, "itc", ersp->coherence + first, ersp->n_times);
    }
}

static void print_text(const TlEpochs *epochs, const TlErsp *ersp, uint64_t removed)
{
    g_autofree char *tally = tl_epochs_describe(epochs);
    g_autofree char *settings = tl_epoch_settings_describe(epochs->settings);
    g_autofree char *list = tl_component_list(removed);
    tl_cli_print("%s\n%s\n", tally, settings);
    if (removed != 0)
        tl_cli_print(_("Removed: %s\n"), list);
    for (size_t row = 0; row < epochs->n_rows; row++) {
        g_autofree char *peak = tl_erp_describe_peak(epochs, row);
        tl_cli_print("%s\n", peak);
        if (ersp == NULL)
            continue;
        g_autoptr(TlChart) power = tl_ersp_chart_new(epochs, ersp, row);
        g_autoptr(TlChart) coherence = tl_coherence_chart_new(epochs, ersp, row);
        tl_cli_print("  %s\n  %s\n", power->description->str, coherence->description->str);
    }
}

static bool dump_trials(const char *folder, const TlEpochs *epochs, GError **error)
{
    const size_t count = epochs->n_rows * epochs->n_samples;
    const TlShape shape = {
        3, {epochs->trials->len, (int64_t)epochs->n_rows, (int64_t)epochs->n_samples}};
    g_autofree char *path = tl_cli_dump_path(folder, "epochs.npy", error);
    g_autoptr(TlNpyWriter) writer = path != NULL ? tl_npy_writer_new(path, &shape, error) : NULL;
    g_auto(TlTrialReader) reader = {epochs, 0, epochs->n_rows, true};
    g_autofree double *values = g_new(double, count);
    g_autofree float *narrow = g_new(float, count);
    for (guint i = 0; writer != NULL && i < epochs->trials->len; i++) {
        if (!tl_trial_reader_epoch(&reader, tl_epochs_trial(epochs, i), values, error))
            return false;
        for (size_t k = 0; k < count; k++)
            narrow[k] = (float)values[k];
        if (!tl_npy_writer_put(writer, i, narrow, error))
            return false;
    }
    return writer != NULL && tl_npy_writer_commit(writer, error);
}

static bool dump_grid(const char *folder, const char *name, const TlErsp *ersp, const float *values,
                      GError **error)
{
    const TlShape shape = {3, {(int64_t)ersp->n_rows, TL_ERSP_FREQUENCIES, (int64_t)ersp->n_times}};
    g_autofree char *path = tl_cli_dump_path(folder, name, error);
    return path != NULL && tl_npy_write(path, &shape, values, error);
}

static bool dump(const TlCliReview *review, const TlEpochs *epochs, const TlErsp *ersp,
                 GError **error)
{
    const TlShape shape = {2, {(int64_t)epochs->n_rows, (int64_t)epochs->n_samples}};
    return dump_trials(review->dump, epochs, error) &&
           tl_cli_review_dump(review, "average.npy", shape, epochs->average, error) &&
           (ersp == NULL || (dump_grid(review->dump, "ersp.npy", ersp, ersp->power_db, error) &&
                             dump_grid(review->dump, "itc.npy", ersp, ersp->coherence, error)));
}

static bool average(const TlCli *cli, TlCliReview *review, const TlEpochSettings *settings,
                    bool with_ersp, GError **error)
{
    TlEpochSource source = {review->recording, review->marks, review->exclusions, review->bad};
    if (!check_names(&source, settings->names, error))
        return false;
    g_autoptr(TlDecomposition) decomposition = NULL;
    g_autoptr(TlRecording) cleaned = NULL;
    if (tl_cli_review_state(review, TL_STATE_COMPONENTS) != NULL ||
        (review->remove != NULL && !g_str_equal(review->remove, "none"))) {
        if ((decomposition = tl_cli_review_decompose(review, false, NULL, error)) == NULL)
            return false;
        cleaned = tl_decomposition_clean(decomposition, review->recording, decomposition->removed);
        source.recording = cleaned;
    }
    const TlProgress *progress = tl_cli_progress_on_terminal();
    g_autoptr(TlEpochs) epochs = tl_epochs_new(&source, settings, progress, error);
    g_autoptr(TlErsp) ersp = epochs != NULL && with_ersp
                                 ? tl_ersp_new(epochs, 0, epochs->n_rows, progress, error)
                                 : NULL;
    g_autoptr(JsonObject) json = json_object_new();
    if (epochs == NULL || (with_ersp && ersp == NULL) ||
        (review->dump != NULL && !dump(review, epochs, ersp, error)) ||
        !tl_cli_review_save(review, decomposition, settings, json, error))
        return false;
    if (cli->json) {
        describe(epochs, ersp, json);
        tl_cli_print_json(json);
    } else {
        print_text(epochs, ersp, decomposition != NULL ? decomposition->removed : 0);
    }
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliReview) review = {0};
    g_auto(Options) options = {0};
    const GOptionEntry entries[] = {
        TL_CLI_ENTRY("event", G_OPTION_ARG_FILENAME_ARRAY, &options.events,
                     N_("Cut epochs at events of this name; may be repeated"), "NAME"),
        TL_CLI_TEXT("window", &options.window, N_("Seconds from the event (default: -0.2,0.8)"),
                    "FROM,TO"),
        TL_CLI_TEXT("baseline", &options.baseline,
                    N_("The baseline, or “none” (default: all before the event)"), "FROM,TO"),
        TL_CLI_TEXT("high-pass", &options.high_pass, N_("Filter out what lies below"), "HZ"),
        TL_CLI_TEXT("low-pass", &options.low_pass, N_("Filter out what lies above"), "HZ"),
        TL_CLI_TEXT("reject", &options.reject,
                    N_("Leave out trials larger than this from peak to peak"), "UV"),
        TL_CLI_FLAG("average-reference", &options.average_reference,
                    N_("Take the mean of the EEG channels from each")),
        TL_CLI_FLAG("ersp", &options.ersp, N_("Add ERSP and inter-trial coherence")),
        TL_CLI_TEXT("band", &options.band, N_("Their frequencies, in Hz (default: 3,20)"),
                    "FROM,TO"),
        TL_CLI_REVIEW_ENTRIES(&review),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_review_open(&review, cli, error))
        return false;
    /* Naming events starts afresh; without them, the session's settings are the start. */
    const char *state =
        options.events == NULL ? tl_cli_review_state(&review, TL_STATE_EPOCHS) : NULL;
    g_autoptr(TlEpochSettings) settings =
        state != NULL ? tl_epoch_settings_parse(state, error) : tl_epoch_settings_new();
    return settings != NULL && apply_options(&options, settings, error) &&
           average(cli, &review, settings, options.ersp, error);
}

const TlCommand tl_command_epochs = {
    "epochs", "FILE", 1, N_("Average the signal around events"), TL_CLI_READS, run,
};

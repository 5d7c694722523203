/* `ica`: a recording's independent components, and which of them look ocular. */
#include "tl-cli-review.h"
#include "tl-commands.h"
#include "tl-component-chart.h"

static void describe(const TlDecomposition *decomposition, const TlRecording *recording,
                     JsonObject *json)
{
    const TlComponents *components = decomposition->components;
    const TlIca *ica = components->ica;
    JsonArray *labels = tl_json_add_array(json, "channels");
    for (size_t c = 0; c < ica->n_channels; c++)
        json_array_add_string_element(labels, recording->channels[components->channels[c]].label);
    tl_json_set_number(json, "fitted_s", decomposition->fitted_s);
    json_object_set_int_member(json, "iterations", ica->n_iterations);
    json_object_set_boolean_member(json, "converged", ica->converged);
    JsonArray *list = tl_json_add_array(json, "components");
    g_autofree double *map = g_new(double, ica->n_channels);
    for (size_t k = 0; k < ica->n_components; k++) {
        JsonObject *component = tl_json_append_object(list);
        for (size_t c = 0; c < ica->n_channels; c++)
            map[c] = ica->mixing[c * ica->n_components + k];
        tl_json_set_number(component, "variance_share", ica->shares[k]);
        tl_json_set_string(component, "ocular", tl_ocular_name(components->verdicts[k]));
        tl_json_set_string(
            component, "peak_channel",
            recording->channels[tl_decomposition_peak_channel(decomposition, k)].label);
        tl_json_set_numbers(component, "map", map, ica->n_channels);
    }
}

static void print_text(const TlDecomposition *decomposition, const TlRecording *recording)
{
    g_autofree char *fit = tl_decomposition_describe(decomposition);
    tl_cli_print("%s\n", fit);
    for (size_t k = 0; k < decomposition->n_components; k++) {
        g_autofree char *line = tl_component_describe(decomposition, recording, k);
        tl_cli_print(decomposition->removed & TL_COMPONENT_BIT(k) ? _("%s · removed\n") : "%s\n",
                     line);
    }
}

static bool dump(const TlCliReview *review, const TlDecomposition *decomposition, GError **error)
{
    const TlIca *ica = decomposition->components->ica;
    const int64_t n_channels = (int64_t)ica->n_channels, n = (int64_t)ica->n_components;
    bool removed[TL_MAX_COMPONENTS];
    for (size_t k = 0; k < TL_MAX_COMPONENTS; k++)
        removed[k] = (decomposition->removed & TL_COMPONENT_BIT(k)) != 0;
    g_autofree double *removal = g_new(double, ica->n_channels * ica->n_channels);
    tl_ica_removal(ica, removed, removal);
    return tl_cli_review_dump(review, "mixing.npy", (TlShape){2, {n_channels, n}}, ica->mixing,
                              error) &&
           tl_cli_review_dump(review, "unmixing.npy", (TlShape){2, {n, n_channels}}, ica->unmixing,
                              error) &&
           tl_cli_review_dump(review, "removal.npy", (TlShape){2, {n_channels, n_channels}},
                              removal, error);
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliReview) review = {0};
    g_autofree char *count_text = NULL;
    g_autofree char *seed_text = NULL;
    gboolean refit = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("components", &count_text, N_("Find at most this many"), "N"),
        TL_CLI_TEXT("seed", &seed_text, N_("Where the search starts (default: 0)"), "N"),
        TL_CLI_FLAG("refit", &refit, N_("Replace the components that the session has")),
        TL_CLI_REVIEW_ENTRIES(&review),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t count = 0;
    TlComponentsOptions options = {0};
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_parse_integer("--components", count_text, 1, TL_MAX_COMPONENTS, &count, error) ||
        !tl_cli_parse_integer("--seed", seed_text, 0, UINT64_MAX, &options.seed, error) ||
        !tl_cli_review_open(&review, cli, error))
        return false;
    if (!refit && tl_cli_review_state(&review, TL_STATE_COMPONENTS) != NULL &&
        (count_text != NULL || seed_text != NULL || review.bad_labels != NULL))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("the session has components already; give --refit to replace them"));
    options.max_components = count;
    g_autoptr(TlDecomposition) decomposition =
        tl_cli_review_decompose(&review, refit, &options, error);
    g_autoptr(JsonObject) json = json_object_new();
    if (decomposition == NULL || (review.dump != NULL && !dump(&review, decomposition, error)) ||
        !tl_cli_review_save(&review, decomposition, NULL, json, error))
        return false;
    describe(decomposition, review.recording, json);
    if (cli->json)
        tl_cli_print_json(json);
    else
        print_text(decomposition, review.recording);
    return true;
}

const TlCommand tl_command_ica = {
    "ica", "FILE", 1, N_("Find independent components, and blinks among them"), TL_CLI_READS, run,
};

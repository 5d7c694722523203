/* `info`: what a recording holds. */
#include "tl-commands.h"

/* Calls `visit` with the onset and duration of each stretch between spans. */
static void each_gap(const TlRecording *recording, void (*visit)(double, double, void *),
                     void *data)
{
    for (size_t i = 1; i < recording->n_spans; i++) {
        const double end_s = recording->spans[i - 1].onset_s + recording->spans[i - 1].duration_s;
        if (recording->spans[i].onset_s - end_s > 1e-7)
            visit(end_s, recording->spans[i].onset_s - end_s, data);
    }
}

static void add_gap(double onset_s, double duration_s, void *list)
{
    JsonObject *gap = tl_json_append_object(list);
    tl_json_set_number(gap, "onset_s", onset_s);
    tl_json_set_number(gap, "duration_s", duration_s);
}

static void print_gap(double onset_s, double duration_s, void *unused)
{
    tl_cli_print(_("Gap at %g s, for %g s\n"), onset_s, duration_s);
}

static void print_json(const TlRecording *recording)
{
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_string(json, "format", recording->format);
    tl_json_set_number(json, "duration_s", recording->duration_s);
    json_object_set_boolean_member(json, "synthetic", recording->synthetic);
    JsonArray *channels = tl_json_add_array(json, "channels");
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        JsonObject *item = tl_json_append_object(channels);
        tl_json_set_string(item, "label", channel->label);
        tl_json_set_number(item, "rate_hz", channel->rate_hz);
        json_object_set_int_member(item, "samples", channel->n_samples);
        tl_json_set_string(item, "unit", channel->unit);
        json_object_set_boolean_member(item, "usable", channel->usable);
    }
    JsonArray *events = tl_json_add_array(json, "events");
    for (size_t i = 0; i < recording->n_events; i++) {
        const TlEvent *event = &recording->events[i];
        JsonObject *item = tl_json_append_object(events);
        tl_json_set_number(item, "onset_s", event->onset_s);
        tl_json_set_number(item, "duration_s", event->duration_s);
        tl_json_set_string(item, "text", event->text);
        tl_json_set_string(item, "source",
                           event->source == TL_EVENT_TRIGGER ? "trigger" : "annotation");
    }
    each_gap(recording, add_gap, tl_json_add_array(json, "gaps"));
    tl_json_set_strings(json, "warnings", (const char *const *)recording->warnings);
    tl_cli_print_json(json);
}

static void print_text(const TlRecording *recording)
{
    tl_cli_print(_("%s, %g s; channels: %zu; events: %zu\n"), recording->format,
                 recording->duration_s, recording->n_channels, recording->n_events);
    if (recording->synthetic)
        tl_cli_print(_("This recording is synthetic.\n"));
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        tl_cli_print("%4zu  %-18s %9g Hz %10" G_GINT64_FORMAT "  %s%s\n", i, channel->label,
                     channel->rate_hz, channel->n_samples,
                     *channel->unit != '\0' ? channel->unit : _("(no unit)"),
                     channel->usable ? "" : _("  (unusable)"));
    }
    each_gap(recording, print_gap, NULL);
    for (size_t i = 0; i < recording->n_events; i++)
        tl_cli_print("%12.3f s %9.3f s  %s\n", recording->events[i].onset_s,
                     recording->events[i].duration_s, recording->events[i].text);
}

static bool run(TlCli *cli, GError **error)
{
    if (!tl_cli_parse(cli, NULL, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    if (recording != NULL)
        (cli->json ? print_json : print_text)(recording);
    return recording != NULL;
}

const TlCommand tl_command_info = {
    "info", "FILE", 1, N_("List a recording's channels, events and gaps"), TL_CLI_READS, run,
};

/* EEGLAB's EEG structure: samples embedded or in a .fdt, channel names, events and epochs. */
#include "tl-eeglab.h"

#include "tl-sidecar.h"

#include <math.h>

static bool is_dataset(const TlMatFile *file, matvar_t *structure)
{
    return tl_mat_member(file, structure, 0, "nbchan") &&
           tl_mat_member(file, structure, 0, "srate") &&
           (tl_mat_member(file, structure, 0, "pnts") ||
            tl_mat_member(file, structure, 0, "chanlocs"));
}

bool tl_eeglab_find(const TlMatFile *file, matvar_t **dataset)
{
    *dataset = tl_mat_member(file, NULL, 0, "EEG");
    if (is_dataset(file, *dataset))
        return true;
    for (size_t i = 0; i < file->variables->len; i++) {
        *dataset = file->variables->pdata[i];
        if (is_dataset(file, *dataset))
            return true;
    }
    *dataset = NULL;
    return is_dataset(file, NULL);
}

static double number_of(const TlMatFile *file, matvar_t *structure, size_t index, const char *name)
{
    return tl_mat_number(file, tl_mat_member(file, structure, index, name));
}

static char *text_of(const TlMatFile *file, matvar_t *structure, size_t index, const char *name)
{
    return tl_mat_text(file, tl_mat_member(file, structure, index, name), 0);
}

static bool fail_field(const TlRecording *recording, const char *field, GError **error)
{
    return tl_fail(
        error, TL_ERROR_DAMAGED,
        _("%s: the EEGLAB dataset is damaged or truncated: its “%s” is missing or does not fit"),
        recording->path, field);
}

static void describe_channels(TlRecording *recording, const TlMatFile *file, matvar_t *dataset,
                              double rate_hz)
{
    matvar_t *places = tl_mat_member(file, dataset, 0, "chanlocs");
    const bool listed = tl_mat_count(places) == recording->n_channels;
    /* Some exporters write one structure that holds a list of names. */
    matvar_t *names = tl_mat_count(places) == 1 ? tl_mat_member(file, places, 0, "labels") : NULL;
    if (!listed && tl_mat_count(places) > 1)
        tl_reader_warn(recording,
                       _("The %zu channel names do not match the %zu channels and were not used."),
                       tl_mat_count(places), recording->n_channels);
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlChannel *channel = &recording->channels[i];
        channel->rate_hz = rate_hz;
        channel->unit = g_strdup("µV");
        channel->label = listed ? text_of(file, places, i, "labels") : tl_mat_text(file, names, i);
        g_autofree char *type = listed ? text_of(file, places, i, "type") : NULL;
        if (type != NULL && tl_text_is_one_of(type, "ECG|EKG"))
            channel->kind = TL_CHANNEL_ECG;
    }
}

static bool open_data_file(TlRecording *recording, const char *named, int64_t declared,
                           GError **error)
{
    g_autofree char *path = tl_sidecar_find(recording, recording->path, named, NULL, error);
    const TlFile *data = path != NULL ? tl_reader_open_file(recording, path, error) : NULL;
    if (data == NULL)
        return false;
    const int64_t present = data->size / (int64_t)(recording->n_channels * sizeof(float));
    /* The old .dat holds one channel after another, so no part of it can be missing. */
    const bool multiplexed = !tl_text_is_one_of(tl_path_extension(path), ".dat");
    if (present != declared && !multiplexed)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is truncated or belongs to another dataset"),
                       path);
    if (present != declared)
        tl_reader_warn_length(recording, declared, present);
    tl_reader_set_matrix(recording, data, TL_SAMPLE_FLOAT32, multiplexed, false, present);
    return true;
}

static bool open_samples(TlRecording *recording, const TlMatFile *file, matvar_t *dataset,
                         int64_t declared, GError **error)
{
    matvar_t *data = tl_mat_member(file, dataset, 0, "data");
    g_autofree char *named = (int64_t)tl_mat_count(data) < declared || !tl_mat_is_numeric(data)
                                 ? tl_mat_text(file, data, 0)
                                 : NULL;
    if (named != NULL && isnan(tl_text_number(named))) {
        /* Early versions name a variable of the same file. */
        data = tl_mat_member(file, NULL, 0, named);
        if (data == NULL)
            return open_data_file(recording, named, declared, error);
    }
    if (!tl_mat_is_numeric(data))
        return fail_field(recording, "data", error);
    const bool multiplexed = data->dims[0] == recording->n_channels;
    if (!multiplexed && (data->rank > 2 || data->dims[1] != recording->n_channels))
        return fail_field(recording, "data", error);
    return tl_mat_load_samples(file, data, recording, multiplexed, error);
}

/* Latencies count from 1, in samples, on through all epochs. */
static bool read_events(TlRecording *recording, const TlMatFile *file, matvar_t *dataset,
                        double rate_hz, GError **error)
{
    matvar_t *events = tl_mat_member(file, dataset, 0, "event");
    const size_t count = events && events->class_type == MAT_C_STRUCT ? tl_mat_count(events) : 0;
    if (!tl_reader_check_event_count(recording, (int64_t)count, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        g_autofree char *type = text_of(file, events, i, "type");
        const double sample = number_of(file, events, i, "latency") - 1;
        /* A boundary lies between two samples, and its duration is that of what was cut out. */
        const bool boundary = type != NULL && tl_text_is_one_of(type, "boundary|-99");
        const double duration_s = boundary ? 0 : number_of(file, events, i, "duration") / rate_hz;
        if (!tl_reader_add_event(recording, sample / rate_hz, duration_s, type != NULL ? type : "",
                                 TL_EVENT_ANNOTATION, error))
            return false;
        if (boundary)
            tl_reader_add_break(recording, ceil(sample - 0.25) / rate_hz);
    }
    return true;
}

bool tl_eeglab_open(TlRecording *recording, const TlMatFile *file, matvar_t *dataset,
                    GError **error)
{
    recording->format = "EEGLAB";
    const double rate_hz = number_of(file, dataset, 0, "srate");
    const double n_channels = number_of(file, dataset, 0, "nbchan");
    const double per_epoch = number_of(file, dataset, 0, "pnts");
    const double n_epochs = fmax(number_of(file, dataset, 0, "trials"), 1);
    if (!(n_channels >= 1 && n_channels < 1e9))
        return fail_field(recording, "nbchan", error);
    if (!(per_epoch >= 1 && per_epoch * n_epochs < 1e15))
        return fail_field(recording, "pnts", error);
    if (!tl_reader_check_rate(recording, rate_hz, error) ||
        !tl_reader_set_channels(recording, (int64_t)n_channels, error) ||
        !open_samples(recording, file, dataset, (int64_t)(per_epoch * n_epochs), error))
        return false;
    describe_channels(recording, file, dataset, rate_hz);
    if (tl_mat_count(dataset) > 1)
        tl_reader_warn(recording, _("The file holds %zu datasets; the first was read."),
                       tl_mat_count(dataset));
    recording->patient = text_of(file, dataset, 0, "subject");
    return (n_epochs == 1 || tl_reader_add_epochs(recording, (int64_t)per_epoch, error)) &&
           read_events(recording, file, dataset, rate_hz, error);
}

/* A reader whose file is another recording. */
#include "tl-mixed.h"

#include "tl-reader.h"

#define BLOCK_SAMPLES 4096

typedef struct {
    TlRecording *original;
    size_t *channels;
    size_t n_channels;
    double *matrix;
} Mix;

static void free_mix(void *data)
{
    Mix *mix = data;
    tl_recording_unref(mix->original);
    g_free(mix->channels);
    g_free(mix->matrix);
    g_free(mix);
}

/* NULL for a channel that is left as it is. */
static const double *weights_of(const Mix *mix, size_t channel)
{
    for (size_t i = 0; i < mix->n_channels; i++)
        if (mix->channels[i] == channel)
            return mix->matrix + i * mix->n_channels;
    return NULL;
}

static void add_up(const double *weights, const double *rows, size_t n_rows, size_t count,
                   double *restrict sum)
{
    memset(sum, 0, count * sizeof(double));
    for (size_t j = 0; j < n_rows; j++)
        if (weights[j] != 0)
            for (size_t t = 0; t < count; t++)
                sum[t] += weights[j] * rows[j * count + t];
}

static bool read_mixed(const TlRecording *recording, const size_t *channels, size_t n_channels,
                       int64_t first, size_t count, double *const *rows, GError **error)
{
    const Mix *mix = recording->source->state;
    bool any_mixed = false;
    for (size_t i = 0; i < n_channels; i++) {
        if (weights_of(mix, channels[i]) != NULL)
            any_mixed = true;
        else if (!tl_recording_read(mix->original, channels + i, 1, first, count, rows[i], error))
            return false;
    }
    g_autofree double *block = g_new(double, mix->n_channels *MIN(count, BLOCK_SAMPLES));
    for (size_t done = 0; any_mixed && done < count; done += BLOCK_SAMPLES) {
        const size_t length = MIN(count - done, BLOCK_SAMPLES);
        if (!tl_recording_read(mix->original, mix->channels, mix->n_channels, first + (int64_t)done,
                               length, block, error))
            return false;
        for (size_t i = 0; i < n_channels; i++) {
            const double *weights = weights_of(mix, channels[i]);
            if (weights != NULL)
                add_up(weights, block, mix->n_channels, length, rows[i] + done);
        }
    }
    return true;
}

TlRecording *tl_recording_new_mixed(const TlRecording *recording, const size_t *channels,
                                    size_t n_channels, const double *matrix)
{
    static const TlReader reader = {.read = read_mixed};
    TlRecording *mixed = tl_recording_new(recording->path, recording->settings);
    const TlRecording own = *mixed;
    /* Events, spans and warnings stay the original's; the rest is freed with the copy. */
    *mixed = *recording;
    mixed->path = own.path;
    mixed->settings = own.settings;
    mixed->source = own.source;
    mixed->variables = g_strdupv(recording->variables);
    mixed->patient = g_strdup(recording->patient);
    mixed->start = recording->start != NULL ? g_date_time_ref(recording->start) : NULL;
    mixed->channels = g_memdup2(recording->channels, recording->n_channels * sizeof(TlChannel));
    for (size_t i = 0; i < mixed->n_channels; i++) {
        mixed->channels[i].label = g_strdup(recording->channels[i].label);
        mixed->channels[i].unit = g_strdup(recording->channels[i].unit);
    }
    for (guint i = 0; i < recording->source->paths->len; i++)
        tl_reader_add_path(mixed, recording->source->paths->pdata[i]);

    Mix *mix = g_new(Mix, 1);
    *mix = (Mix){tl_recording_ref((TlRecording *)recording),
                 g_memdup2(channels, n_channels * sizeof(size_t)), n_channels,
                 g_memdup2(matrix, n_channels * n_channels * sizeof(double))};
    mixed->source->reader = &reader;
    mixed->source->state = mix;
    mixed->source->free_state = free_mix;
    return mixed;
}

/* Gathers stretches from all over a recording, and hands them to ICA. */
#include "tl-components.h"

#include "tl-electrodes.h"
#include "tl-exclusions.h"
#include "tl-signal.h"
#include "tl-text.h"

#include <math.h>

#define MAX_SAMPLES 61440
#define PIECE_SAMPLES 2560
/* Faster recordings are thinned to between this rate and twice it. */
#define THINNED_HZ 125.0
#define LEAST_RATE_HZ 20.0
/* N components have N² weights, and each weight needs several samples. */
#define SAMPLES_PER_WEIGHT 5
#define LEAST_S 5.0

typedef struct {
    TlSignal signal;
    TlFilter filter;
    size_t step; /* one sample in this many is kept */
    const GArray *exclusions;
    double *rows; /* of `capacity` */
    bool *excluded;
    size_t capacity, count;
} Sample;

bool tl_channel_is_eog(const TlChannel *channel)
{
    return tl_text_matches(channel->label, "EOG|^(EEG )?([LR]OC|[VH]EO[GULR]?)\\b");
}

static double gain_of(const TlChannel *channel)
{
    return channel->microvolts_per_unit > 0 ? channel->microvolts_per_unit : 1;
}

TlComponents *tl_components_new(const TlRecording *recording, const size_t *channels, TlIca *ica)
{
    TlComponents *components = g_new0(TlComponents, 1);
    components->ica = ica;
    components->channels = g_memdup2(channels, ica->n_channels * sizeof(size_t));
    components->gains = g_new(double, ica->n_channels);
    for (size_t c = 0; c < ica->n_channels; c++)
        components->gains[c] = gain_of(&recording->channels[channels[c]]);
    components->verdicts = g_new0(TlOcular, ica->n_components);
    return components;
}

void tl_components_free(TlComponents *components)
{
    if (components == NULL)
        return;
    g_free(components->channels);
    g_free(components->gains);
    tl_ica_free(components->ica);
    g_free(components->verdicts);
    g_free(components->sources);
    g_free(components);
}

static void mark_excluded(Sample *sample, double start_s, size_t count)
{
    const double rate_hz = sample->signal.rate_hz / (double)sample->step;
    for (size_t i = 0; sample->exclusions != NULL && i < sample->exclusions->len; i++) {
        const TlExclusion *exclusion = &g_array_index(sample->exclusions, TlExclusion, i);
        bool applies = exclusion->channel < 0;
        for (size_t c = 0; c < sample->signal.n_channels; c++)
            applies |= exclusion->channel == (int64_t)sample->signal.channels[c];
        const double from = floor((exclusion->start_s - start_s) * rate_hz);
        const double to = floor((exclusion->end_s - start_s) * rate_hz) + 1;
        const size_t end = applies ? (size_t)CLAMP(to, 0, (double)count) : 0;
        for (size_t t = (size_t)CLAMP(from, 0, (double)count); t < end; t++)
            sample->excluded[sample->count + t] = true;
    }
}

/* `first` and `count` are in thinned samples of the signal's span. */
static bool read_piece(Sample *sample, size_t first, size_t count, GError **error)
{
    const TlSignal *signal = &sample->signal;
    const size_t n_read = count * sample->step;
    g_autofree double *piece = g_new(double, signal->n_channels *n_read);
    if (!tl_signal_read(signal, (int64_t)(first * sample->step), n_read, piece, error))
        return false;
    for (size_t c = 0; c < signal->n_channels; c++) {
        const double gain = gain_of(&signal->recording->channels[signal->channels[c]]);
        double *row = sample->rows + c * sample->capacity + sample->count;
        for (size_t t = 0; t < count; t++)
            row[t] = gain * piece[c * n_read + t * sample->step];
    }
    mark_excluded(sample, signal->span->onset_s + (double)(first * sample->step) / signal->rate_hz,
                  count);
    sample->count += count;
    return true;
}

static size_t thinned_length(const Sample *sample, const TlSpan *span)
{
    return (size_t)tl_span_samples(span, sample->signal.rate_hz) / sample->step;
}

static bool gather(Sample *sample, const TlProgress *progress, GError **error)
{
    const TlRecording *recording = sample->signal.recording;
    size_t total = 0, passed = 0;
    for (size_t s = 0; s < recording->n_spans; s++)
        total += thinned_length(sample, &recording->spans[s]);
    sample->capacity = MIN(total, MAX_SAMPLES + PIECE_SAMPLES);
    sample->rows = g_new(double, sample->signal.n_channels * sample->capacity + 1);
    sample->excluded = g_new0(bool, sample->capacity + 1);
    /* One long piece spares reading and filtering the margins of many. */
    const size_t most = total <= MAX_SAMPLES && sample->step == 1 ? total : PIECE_SAMPLES;
    for (size_t s = 0; s < recording->n_spans; s++) {
        sample->signal.span = &recording->spans[s];
        const size_t length = thinned_length(sample, sample->signal.span);
        for (size_t first = 0; first < length; first += most) {
            const size_t count = MIN(most, length - first);
            const double fraction = (double)passed / (double)total;
            passed += count;
            if ((double)sample->count > fraction * MAX_SAMPLES + 0.5)
                continue;
            if (!tl_progress_step(progress, fraction, _("Reading the recording"), error) ||
                !read_piece(sample, first, count, error))
                return false;
        }
    }
    return true;
}

/* Zeroes the channels that are mostly invalid or flat, then drops the moments at which any other
 * is invalid. Afterwards the rows lie back to back. */
static void drop_invalid(Sample *sample)
{
    const size_t n_channels = sample->signal.n_channels, count = sample->count;
    double *powers = g_new0(double, n_channels), strongest = 0;
    for (size_t c = 0; c < n_channels; c++) {
        const double *row = sample->rows + c * sample->capacity;
        size_t n_valid = 0;
        for (size_t t = 0; t < count; t++) {
            n_valid += isfinite(row[t]) != 0;
            powers[c] += isfinite(row[t]) ? row[t] * row[t] : 0;
        }
        powers[c] = 2 * n_valid > count ? powers[c] : 0;
        strongest = fmax(strongest, powers[c]);
    }
    for (size_t c = 0; c < n_channels; c++) {
        double *row = sample->rows + c * sample->capacity;
        /* A high-pass leaves of a constant not zeros but its rounding. */
        if (powers[c] <= fmax(1e-14 * strongest, 1e-18 * (double)count))
            memset(row, 0, count * sizeof(double));
        for (size_t t = 0; t < count; t++)
            sample->excluded[t] |= !isfinite(row[t]);
    }
    g_free(powers);
    size_t n_kept = 0;
    for (size_t c = 0; c < n_channels; c++)
        for (size_t t = 0; t < count; t++)
            if (!sample->excluded[t])
                sample->rows[n_kept++] = sample->rows[c * sample->capacity + t];
    for (size_t t = 0; t < count; t++)
        sample->count -= sample->excluded[t];
}

static void find_ocular(TlComponents *components, const TlRecording *recording)
{
    g_autofree TlSite *sites = g_new0(TlSite, components->ica->n_channels);
    for (size_t c = 0; c < components->ica->n_channels; c++) {
        const TlChannel *channel = &recording->channels[components->channels[c]];
        sites[c].placed = tl_electrode_position(channel->label, &sites[c].x, &sites[c].y);
        sites[c].is_eog = tl_channel_is_eog(channel);
    }
    tl_blink_find(components->ica, sites, components->sources, components->n_samples,
                  components->rate_hz, components->verdicts);
}

static TlComponents *fit_sample(Sample *sample, const TlComponentsOptions *options,
                                const TlProgress *progress, GError **error)
{
    const TlSignal *signal = &sample->signal;
    const double rate_hz = signal->rate_hz / (double)sample->step;
    TlProgressPart part;
    if (!gather(sample, tl_progress_part(&part, progress, 0, 0.2, NULL), error))
        return NULL;
    drop_invalid(sample);
    if ((double)sample->count < LEAST_S * rate_hz)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: ICA needs %g s of valid signal, and there are %.1f s"),
                            signal->recording->path, LEAST_S, (double)sample->count / rate_hz);
    const size_t supported = (size_t)sqrt((double)sample->count / SAMPLES_PER_WEIGHT);
    const size_t wanted = options->max_components > 0 ? options->max_components : supported;
    TlIca *ica =
        tl_ica_fit(sample->rows, signal->n_channels, sample->count, MIN(wanted, TL_MAX_COMPONENTS),
                   options->seed, tl_progress_part(&part, progress, 0.2, 1, NULL), error);
    if (ica == NULL) {
        g_prefix_error(error, "%s: ", signal->recording->path);
        return NULL;
    }
    TlComponents *components = tl_components_new(signal->recording, signal->channels, ica);
    components->n_samples = sample->count;
    components->rate_hz = rate_hz;
    components->sources = g_new(double, ica->n_components * sample->count);
    tl_ica_sources(ica, sample->rows, sample->count, components->sources);
    find_ocular(components, signal->recording);
    return components;
}

TlComponents *tl_components_fit(const TlRecording *recording, const size_t *channels,
                                size_t n_channels, const TlComponentsOptions *options,
                                const TlProgress *progress, GError **error)
{
    static const TlComponentsOptions defaults = {0};
    options = options != NULL ? options : &defaults;
    if (n_channels < 2)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: ICA needs at least two EEG channels"),
                            recording->path);
    double rate_hz = INFINITY;
    for (size_t c = 0; c < n_channels; c++)
        rate_hz = fmin(rate_hz, recording->channels[channels[c]].rate_hz);
    if (rate_hz < LEAST_RATE_HZ)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: ICA needs channels sampled at %g Hz or more"), recording->path,
                            LEAST_RATE_HZ);

    Sample sample = {
        .signal = {recording, NULL, channels, n_channels, rate_hz, &sample.filter, true},
        .step = (size_t)fmax(rate_hz / THINNED_HZ, 1),
        .exclusions = options->exclusions,
    };
    tl_filter_add_high_pass(&sample.filter, 4, TL_COMPONENTS_HIGH_PASS_HZ, rate_hz);
    const double low_pass_hz =
        fmin(options->low_pass_hz > 0 ? options->low_pass_hz : INFINITY,
             sample.step > 1 ? 0.4 * rate_hz / (double)sample.step : INFINITY);
    if (low_pass_hz < rate_hz / 2)
        tl_filter_add_low_pass(&sample.filter, 8, low_pass_hz, rate_hz);
    TlComponents *components = fit_sample(&sample, options, progress, error);
    g_free(sample.rows);
    g_free(sample.excluded);
    return components;
}

double *tl_components_removal(const TlComponents *components, const bool *removed)
{
    const size_t n = components->ica->n_components, side = components->ica->n_channels;
    g_autofree bool *flags = g_new(bool, n);
    bool any = false;
    for (size_t k = 0; k < n; k++) {
        flags[k] = removed != NULL ? removed[k] : components->verdicts[k] != TL_OCULAR_NONE;
        any |= flags[k];
    }
    if (!any)
        return NULL;
    double *matrix = g_new(double, side *side);
    tl_ica_removal(components->ica, flags, matrix);
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++)
            matrix[i * side + j] *= components->gains[j] / components->gains[i];
    return matrix;
}

void tl_components_apply(const double *matrix, size_t n_channels, double *rows, size_t n_samples)
{
    enum {
        BLOCK = 256
    };
    g_autofree double *block = g_new(double, n_channels *BLOCK);
    for (size_t first = 0; first < n_samples; first += BLOCK) {
        const size_t count = MIN(BLOCK, n_samples - first);
        for (size_t j = 0; j < n_channels; j++)
            memcpy(block + j * BLOCK, rows + j * n_samples + first, count * sizeof(double));
        for (size_t i = 0; i < n_channels; i++) {
            double *restrict out = memset(rows + i * n_samples + first, 0, count * sizeof(double));
            for (size_t j = 0; j < n_channels; j++) {
                const double weight = matrix[i * n_channels + j];
                if (weight != 0)
                    for (size_t t = 0; t < count; t++)
                        out[t] += weight * block[j * BLOCK + t];
            }
        }
    }
}

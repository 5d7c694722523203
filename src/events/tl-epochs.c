/* Places the trials, and averages them in one pass over the recording. */
#include "tl-epochs.h"

#include "tl-components.h"
#include "tl-exclusions.h"
#include "tl-mixed.h"
#include "tl-scalp-channels.h"
#include "tl-signal.h"
#include "tl-trial-reader.h"

#include <math.h>

#define MAX_EPOCH_VALUES (1 << 22)
#define HIGH_PASS_ORDER 2
#define LOW_PASS_ORDER 4

static void clear_epochs(void *data)
{
    TlEpochs *epochs = data;
    tl_recording_unref(epochs->recording);
    tl_epoch_settings_free(epochs->settings);
    g_array_unref(epochs->exclusions);
    g_free(epochs->channels);
    g_array_unref(epochs->trials);
    g_array_unref(epochs->dropped);
    g_free(epochs->average);
    g_free(epochs->errors);
    g_free(epochs->condition_averages);
}

TlEpochs *tl_epochs_ref(TlEpochs *epochs)
{
    return g_atomic_rc_box_acquire(epochs);
}

void tl_epochs_unref(TlEpochs *epochs)
{
    g_atomic_rc_box_release_full(epochs, clear_epochs);
}

/* EOG channels stay out of the mean, and keep their own reference. */
static void take_average_reference(TlEpochs *epochs)
{
    g_autoptr(TlRecording) recorded = epochs->recording;
    g_autofree size_t *pool = g_new(size_t, epochs->n_rows);
    size_t count = 0;
    for (size_t row = 0; row < epochs->n_rows; row++)
        if (!tl_channel_is_eog(tl_epochs_channel(epochs, row)))
            pool[count++] = epochs->channels[row];
    g_autofree double *matrix = g_new(double, count *count);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            matrix[i * count + j] =
                (i == j) - tl_scalp_channel_gain(&recorded->channels[pool[j]]) /
                               tl_scalp_channel_gain(&recorded->channels[pool[i]]) / (double)count;
    epochs->recording = tl_recording_new_mixed(recorded, pool, count, matrix);
}

static bool lay_out(TlEpochs *epochs, GError **error)
{
    const TlEpochSettings *settings = epochs->settings;
    const char *path = epochs->recording->path;
    if (epochs->n_rows == 0)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: has no channel to cut epochs from"), path);
    const double rate_hz = epochs->rate_hz = tl_epochs_channel(epochs, 0)->rate_hz;
    epochs->first_sample = llrint(settings->from_s * rate_hz);
    epochs->n_samples = (size_t)(llrint(settings->to_s * rate_hz) - epochs->first_sample) + 1;
    if (epochs->n_samples < 2)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: at %g Hz, the epoch is a single sample"),
                       path, rate_hz);
    if (epochs->n_samples > MAX_EPOCH_VALUES / epochs->n_rows)
        return tl_fail(error, TL_ERROR_LIMIT,
                       _("%s: an epoch would hold more than %d values; make it shorter"), path,
                       MAX_EPOCH_VALUES);
    epochs->baseline_count = epochs->n_samples;
    if (settings->baseline) {
        const int64_t first = llrint(settings->baseline_from_s * rate_hz);
        epochs->baseline_first = (size_t)(first - epochs->first_sample);
        epochs->baseline_count = (size_t)(llrint(settings->baseline_to_s * rate_hz) - first) + 1;
    }
    if (MAX(settings->high_pass_hz, settings->low_pass_hz) >= rate_hz / 2)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: at %g Hz, a filter must lie below %g Hz"),
                       path, rate_hz, rate_hz / 2);
    if (settings->high_pass_hz > 0)
        tl_filter_add_high_pass(&epochs->filter, HIGH_PASS_ORDER, settings->high_pass_hz, rate_hz);
    if (settings->low_pass_hz > 0)
        tl_filter_add_low_pass(&epochs->filter, LOW_PASS_ORDER, settings->low_pass_hz, rate_hz);
    if (settings->average_reference)
        take_average_reference(epochs);
    return true;
}

static void add_candidates(GArray *trials, const TlEvent *events, size_t n_events, GStrv names)
{
    for (size_t i = 0; i < n_events; i++)
        for (size_t name = 0; names[name] != NULL; name++)
            if (g_str_equal(events[i].text, names[name])) {
                g_array_append_vals(trials, &(TlTrial){events[i].onset_s, name}, 1);
                break;
            }
}

static int compare_onsets(const void *a, const void *b)
{
    const double first = ((const TlTrial *)a)->onset_s, second = ((const TlTrial *)b)->onset_s;
    return (first > second) - (first < second);
}

/* Trials come in time order, so the search goes on from `span`. False if no span holds it whole. */
static bool place(const TlEpochs *epochs, TlTrial *trial, size_t *span)
{
    const TlRecording *recording = epochs->recording;
    while (*span + 1 < recording->n_spans &&
           recording->spans[*span + 1].onset_s <= trial->onset_s + 0.5 / epochs->rate_hz)
        ++*span;
    const TlSpan *holder = &recording->spans[*span];
    const double sample = rint((trial->onset_s - holder->onset_s) * epochs->rate_hz);
    const double first = sample + (double)epochs->first_sample;
    if (!(first >= 0 &&
          first + (double)epochs->n_samples <= (double)tl_span_samples(holder, epochs->rate_hz)))
        return false;
    trial->span = *span;
    trial->sample = (int64_t)sample;
    return true;
}

static bool is_marked(const TlEpochs *epochs, const TlTrial *trial)
{
    for (guint i = 0; i < epochs->exclusions->len; i++) {
        const TlExclusion *mark = &g_array_index(epochs->exclusions, TlExclusion, i);
        if (mark->start_s <= trial->onset_s + epochs->settings->to_s &&
            mark->end_s >= trial->onset_s + epochs->settings->from_s &&
            (mark->channel < 0 || tl_epochs_find_row(epochs, mark->channel) >= 0))
            return true;
    }
    return false;
}

/* TL_N_DROPS if there is no reason to drop it. */
static TlDrop judge_values(const TlEpochs *epochs, const double *values)
{
    const double limit = epochs->settings->reject_above;
    TlDrop drop = TL_N_DROPS;
    for (size_t row = 0; row < epochs->n_rows; row++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t t = 0; t < epochs->n_samples; t++) {
            const double value = values[row * epochs->n_samples + t];
            if (!isfinite(value))
                return TL_DROP_INVALID;
            low = MIN(low, value);
            high = MAX(high, value);
        }
        if (limit > 0 && high - low > limit && !tl_channel_is_eog(tl_epochs_channel(epochs, row)))
            drop = TL_DROP_AMPLITUDE;
    }
    return drop;
}

/* Welford's running mean; `errors` holds the sum of squared deviations until the end. */
static void add_trial(TlEpochs *epochs, const TlTrial *trial, const double *values)
{
    const size_t count = epochs->n_rows * epochs->n_samples;
    g_array_append_vals(epochs->trials, trial, 1);
    for (size_t i = 0; i < count; i++) {
        const double step = values[i] - epochs->average[i];
        epochs->average[i] += step / epochs->trials->len;
        epochs->errors[i] += step * (values[i] - epochs->average[i]);
    }
    if (trial->name >= epochs->n_conditions)
        return;
    epochs->condition_trials[trial->name]++;
    for (size_t i = 0; i < count; i++)
        epochs->condition_averages[trial->name * count + i] += values[i];
}

static bool average(TlEpochs *epochs, GArray *candidates, const TlProgress *progress,
                    GError **error)
{
    const size_t count = epochs->n_rows * epochs->n_samples;
    epochs->n_conditions = MIN(g_strv_length(epochs->settings->names), TL_MAX_CONDITIONS);
    epochs->average = g_new0(double, count);
    epochs->errors = g_new0(double, count);
    epochs->condition_averages = g_new0(double, epochs->n_conditions *count);
    g_autofree double *values = g_new(double, count);
    g_auto(TlTrialReader) reader = {epochs, 0, epochs->n_rows, true};
    size_t span = 0;
    for (guint i = 0; i < candidates->len; i++) {
        TlTrial *trial = &g_array_index(candidates, TlTrial, i);
        if (!tl_progress_step(progress, (double)i / candidates->len, _("Averaging trials"), error))
            return false;
        if (!place(epochs, trial, &span))
            trial->drop = TL_DROP_BREAK;
        else if (is_marked(epochs, trial))
            trial->drop = TL_DROP_ARTEFACT;
        else if (tl_trial_reader_epoch(&reader, trial, values, error))
            trial->drop = judge_values(epochs, values);
        else
            return false;
        if (trial->drop == TL_N_DROPS)
            add_trial(epochs, trial, values);
        else
            g_array_append_vals(epochs->dropped, trial, 1);
    }
    const double n = epochs->trials->len;
    for (size_t i = 0; i < count; i++)
        epochs->errors[i] = n > 1 ? sqrt(epochs->errors[i] / (n - 1) / n) : NAN;
    for (size_t i = 0; i < epochs->n_conditions * count; i++) {
        const size_t n_trials = epochs->condition_trials[i / count];
        epochs->condition_averages[i] *= n_trials > 0 ? 1 / (double)n_trials : NAN;
    }
    return true;
}

static GArray *find_candidates(const TlEpochSource *source, GStrv names, GError **error)
{
    const TlRecording *recording = source->recording;
    g_autoptr(GArray) trials = g_array_new(FALSE, FALSE, sizeof(TlTrial));
    add_candidates(trials, recording->events, recording->n_events, names);
    if (source->marks != NULL)
        add_candidates(trials, (void *)source->marks->data, source->marks->len, names);
    g_array_sort(trials, compare_onsets);
    g_autofree char *list = g_strjoinv("”, “", names);
    if (trials->len == 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: has no event named “%s”"),
                            recording->path, list);
    if (trials->len > TL_MAX_TRIALS)
        return tl_fail_null(error, TL_ERROR_LIMIT, _("%s: has %u such events; the limit is %d"),
                            recording->path, trials->len, TL_MAX_TRIALS);
    return g_steal_pointer(&trials);
}

TlEpochs *tl_epochs_new(const TlEpochSource *source, const TlEpochSettings *settings,
                        const TlProgress *progress, GError **error)
{
    if (!tl_epoch_settings_check(settings, error))
        return NULL;
    g_autoptr(GArray) candidates = find_candidates(source, settings->names, error);
    if (candidates == NULL)
        return NULL;
    g_autoptr(GArray) channels = tl_scalp_channels_new(source->recording, source->bad);
    g_autoptr(TlEpochs) epochs = g_atomic_rc_box_new0(TlEpochs);
    epochs->recording = tl_recording_ref((TlRecording *)source->recording);
    epochs->settings = tl_epoch_settings_copy(settings);
    epochs->exclusions = source->exclusions != NULL
                             ? g_array_copy((GArray *)source->exclusions)
                             : g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    epochs->channels = g_array_steal(channels, &epochs->n_rows);
    epochs->trials = g_array_new(FALSE, FALSE, sizeof(TlTrial));
    epochs->dropped = g_array_new(FALSE, FALSE, sizeof(TlTrial));
    if (!lay_out(epochs, error) || !average(epochs, candidates, progress, error))
        return NULL;
    if (epochs->trials->len > 0)
        return g_steal_pointer(&epochs);
    g_autofree char *tally = tl_epochs_describe(epochs);
    return tl_fail_null(error, TL_ERROR_MISMATCH, "%s: %s", source->recording->path, tally);
}

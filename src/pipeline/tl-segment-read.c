/* Reads a segment as its recipe prepares it: filtered, cleaned, referenced and normalised. */
#include "tl-components.h"
#include "tl-quality.h"
#include "tl-signal.h"

#include <math.h>

/* A segment with what is read around it. */
typedef struct {
    double *rows; /* sources x length */
    size_t length;
    size_t before; /* the segment's first sample */
} Stretch;

/* What lies past the span's ends is their mirror image. */
static bool read_stretch(const TlSignal *signal, int64_t first, Stretch *stretch, GError **error)
{
    const int64_t length = (int64_t)stretch->length;
    const int64_t from = MAX(first, 0);
    const int64_t count =
        MAX(MIN(first + length, tl_span_samples(signal->span, signal->rate_hz)) - from, 1);
    if (count == length)
        return tl_signal_read(signal, from, stretch->length, stretch->rows, error);
    g_autofree double *inside = g_new(double, signal->n_channels *(size_t)count);
    if (!tl_signal_read(signal, from, (size_t)count, inside, error))
        return false;
    for (int64_t i = 0; i < length; i++) {
        const int64_t outward = ABS(first + i - from);
        const int64_t at = outward < count ? outward : MAX(2 * (count - 1) - outward, 0);
        for (size_t source = 0; source < signal->n_channels; source++)
            stretch->rows[source * stretch->length + i] = inside[source * count + at];
    }
    return true;
}

static void convert_and_rereference(Stretch *stretch, const TlSegmentPlan *plan,
                                    const TlRecording *recording, const TlRecipe *recipe)
{
    const size_t n = stretch->length;
    double *rows = stretch->rows;
    for (size_t source = 0; source < recipe->n_sources; source++) {
        const double factor = recording->channels[plan->channels[source]].microvolts_per_unit *
                              recipe->units_per_microvolt;
        for (size_t i = 0; i < n && factor > 0; i++)
            rows[source * n + i] *= factor;
    }
    for (size_t i = 0; i < n && recipe->n_reference > 0; i++) {
        double sum = 0;
        for (size_t r = 0; r < recipe->n_reference; r++)
            sum += rows[recipe->reference[r] * n + i];
        for (size_t channel = 0; channel < recipe->n_channels; channel++)
            rows[channel * n + i] -= sum / (double)recipe->n_reference;
    }
}

static double mean_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

/* `own` points at the segment's first sample, and `out` at the first of its lead. */
static void normalise_row(const double *own, const TlRecipe *recipe, float *out)
{
    const size_t n = recipe->own_samples;
    const double mean = mean_of(own, n);
    double squares = 0;
    for (size_t i = 0; i < n; i++)
        squares += (own[i] - mean) * (own[i] - mean);
    const double deviation = sqrt(squares / (double)n);
    /* Filtering a constant leaves rounding noise, which must not pass for a signal. */
    const bool flat = deviation <= 1e-11 * fabs(mean);
    double offset = recipe->subtract_mean ? mean : 0;
    if (!recipe->subtract_mean && recipe->baseline_samples > 0)
        offset = mean_of(own - recipe->baseline_samples, recipe->baseline_samples);
    const double factor = recipe->divide_by_sd && !flat ? 1 / deviation : 1;
    const double *first = own - recipe->lead_samples;
    for (size_t i = 0; i < recipe->n_samples - recipe->n_levels; i++)
        out[i] = (float)(((flat ? mean : first[i]) - offset) * factor);
}

bool tl_segment_plan_read(const TlSegmentPlan *plan, const TlRecording *recording,
                          const TlRecipe *recipe, size_t segment, float *signals, GError **error)
{
    const TlSignal signal = {
        .recording = recording,
        .span = tl_segment_span(recording, &plan->segments[segment]),
        .channels = plan->channels,
        .n_channels = recipe->n_sources,
        .rate_hz = recipe->rate_hz,
        .filter = plan->unfiltered ? NULL : &recipe->filter,
    };
    /* A plan may come from storage. */
    bool fits = signal.span != NULL;
    for (size_t i = 0; i < recipe->n_sources; i++)
        fits = fits && plan->channels[i] < recording->n_channels;
    if (!fits)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s is not the recording that was analysed"),
                       recording->path);

    const int64_t first =
        llround((plan->segments[segment].start_s - signal.span->onset_s) * recipe->rate_hz);
    const size_t before = MAX(recipe->lead_samples, recipe->baseline_samples);
    const size_t length = before + recipe->own_samples + recipe->trail_samples;
    g_autofree double *rows = g_new(double, recipe->n_sources *length);
    Stretch stretch = {rows, length, before};
    if (!read_stretch(&signal, MAX(first, 0) - (int64_t)before, &stretch, error))
        return false;
    if (plan->cleaning != NULL)
        tl_components_apply(plan->cleaning, recipe->n_sources, rows, length);
    convert_and_rereference(&stretch, plan, recording, recipe);
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        float *out = signals + channel * recipe->n_samples;
        normalise_row(rows + channel * length + stretch.before, recipe, out);
        for (size_t i = 0; i < recipe->n_levels; i++)
            out[recipe->n_samples - recipe->n_levels + i] =
                (float)plan->levels[channel * recipe->n_levels + i];
    }
    return true;
}

/* Transforms a channel in blocks of bounded size and averages the power into columns. */
#include "tl-scalogram.h"

#include "tl-cwt.h"
#include "tl-signal.h"

#include <math.h>

#define MAX_BLOCK 8192
/* gaus6 reaches 5 scales either side, and the smoothing one more. */
#define REACH_SCALES 7

typedef struct {
    TlScalogram *scalogram;
    const TlRecipe *recipe;
    TlCwt *cwt;
    size_t margin;
    size_t block; /* samples kept from each transform, between its two margins */
    double *sums; /* rows x columns */
    double *counts;
} Painter;

/* Reads a block with its margins. What lies outside the span, or is invalid, is NaN. */
static bool read_block(const Painter *painter, const TlSignal *signal, int64_t first,
                       double *samples, GError **error)
{
    const size_t length = painter->block + 2 * painter->margin;
    const int64_t origin = first - (int64_t)painter->margin;
    const int64_t from = MAX(origin, 0);
    const int64_t to =
        MIN(origin + (int64_t)length, tl_span_samples(signal->span, signal->rate_hz));
    for (size_t i = 0; i < length; i++)
        samples[i] = NAN;
    return tl_signal_read(signal, from, (size_t)(to - from), samples + (from - origin), error);
}

/* Holding the last value over a break adds no edge for the wavelets to answer. */
static void fill_breaks(const double *samples, size_t length, float *out)
{
    size_t first = 0;
    while (first + 1 < length && isnan(samples[first]))
        first++;
    const double offset = isnan(samples[first]) ? 0 : samples[first];
    float held = 0;
    for (size_t i = 0; i < length; i++) {
        if (!isnan(samples[i]))
            held = (float)(samples[i] - offset);
        out[i] = held;
    }
}

static void add_block(Painter *painter, double start_s, const double *samples)
{
    const TlScalogram *scalogram = painter->scalogram;
    const size_t length = painter->block + 2 * painter->margin;
    g_autofree float *filled = g_new(float, length);
    g_autofree float *rows = g_new(float, scalogram->n_rows *length);
    g_autofree double *energy = g_new0(double, length + 1);
    g_autofree int64_t *columns = g_new(int64_t, painter->block);
    fill_breaks(samples, length, filled);
    tl_cwt_run(painter->cwt, filled, rows);

    const double columns_per_s =
        (double)scalogram->n_columns / (scalogram->to_s - scalogram->from_s);
    for (size_t i = 0; i < painter->block; i++) {
        const double time_s = start_s + ((double)i + 0.25) / painter->recipe->rate_hz;
        const double column = floor((time_s - scalogram->from_s) * columns_per_s);
        const bool shown = column >= 0 && column < (double)scalogram->n_columns &&
                           !isnan(samples[painter->margin + i]);
        columns[i] = shown ? (int64_t)column : -1;
        if (shown)
            painter->counts[columns[i]]++;
    }
    for (size_t row = 0; row < scalogram->n_rows; row++) {
        const float *values = rows + row * length;
        for (size_t i = 0; i < length; i++)
            energy[i + 1] = energy[i] + (double)values[i] * values[i];
        /* A real wavelet's square swings to zero twice a cycle; a cycle is scale / 0.6 samples. */
        const size_t half = (size_t)ceil(painter->recipe->scales[row] / 1.2) + 1;
        for (size_t i = 0, at = painter->margin; i < painter->block; i++, at++)
            if (columns[i] >= 0)
                painter->sums[row * scalogram->n_columns + columns[i]] +=
                    (energy[at + half + 1] - energy[at - half]) / (double)(2 * half + 1);
    }
}

static bool add_span(Painter *painter, const TlSignal *signal, GCancellable *cancellable,
                     GError **error)
{
    const TlScalogram *scalogram = painter->scalogram;
    const TlSpan *span = signal->span;
    const double n_samples = (double)tl_span_samples(span, signal->rate_hz);
    const double from = floor((scalogram->from_s - span->onset_s) * signal->rate_hz);
    const double to = ceil((scalogram->to_s - span->onset_s) * signal->rate_hz);
    const int64_t end = (int64_t)CLAMP(to, 0, n_samples);
    g_autofree double *samples = g_new(double, painter->block + 2 * painter->margin);
    for (int64_t first = (int64_t)CLAMP(from, 0, n_samples); first < end;
         first += (int64_t)painter->block) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !read_block(painter, signal, first, samples, error))
            return false;
        add_block(painter, span->onset_s + (double)first / signal->rate_hz, samples);
    }
    return true;
}

TlScalogram *tl_scalogram_new(const TlRecording *recording, const TlRecipe *recipe, size_t channel,
                              double from_s, double to_s, size_t max_columns,
                              GCancellable *cancellable, GError **error)
{
    g_autoptr(TlRecipe) usual = NULL;
    if (recipe == NULL || recipe->scales == NULL) {
        usual = tl_recipe_open("cwt-net", error);
        recipe = usual;
    }
    if (recipe == NULL)
        return NULL;
    const size_t n_rows = recipe->axes.n_frequencies;
    to_s = MAX(to_s, from_s + 1 / recipe->rate_hz);
    const double n_samples = (to_s - from_s) * recipe->rate_hz;
    const size_t n_columns = (size_t)MAX(MIN(n_samples, (double)max_columns), 1);
    g_autoptr(TlScalogram) scalogram = g_new(TlScalogram, 1);
    *scalogram = (TlScalogram){
        .from_s = from_s,
        .to_s = to_s,
        .n_rows = n_rows,
        .n_columns = n_columns,
        .frequencies_hz = g_memdup2(recipe->axes.frequencies_hz, n_rows * sizeof(double)),
        .nyquist_hz = MIN(recipe->rate_hz, recording->channels[channel].rate_hz) / 2,
        .power_db = g_new(float, n_rows *n_columns),
    };

    const size_t margin = (size_t)(REACH_SCALES * recipe->scales[n_rows - 1]) + 4;
    const size_t block = (size_t)MIN(n_samples + 2, MAX_BLOCK);
    g_autoptr(TlCwt) cwt = tl_cwt_new(recipe->scales, n_rows, block + 2 * margin);
    g_autofree double *sums = g_new0(double, n_rows *n_columns);
    g_autofree double *counts = g_new0(double, n_columns);
    Painter painter = {scalogram, recipe, cwt, margin, block, sums, counts};
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSignal signal = {
            recording, &recording->spans[i], &channel, 1, recipe->rate_hz, &recipe->filter, true,
        };
        if (!add_span(&painter, &signal, cancellable, error))
            return NULL;
    }
    for (size_t i = 0; i < n_rows * n_columns; i++) {
        const double count = counts[i % n_columns];
        scalogram->power_db[i] = count > 0 ? (float)(10 * log10(MAX(sums[i] / count, 1e-30))) : NAN;
    }
    return g_steal_pointer(&scalogram);
}

void tl_scalogram_free(TlScalogram *scalogram)
{
    if (scalogram == NULL)
        return;
    g_free(scalogram->frequencies_hz);
    g_free(scalogram->power_db);
    g_free(scalogram);
}

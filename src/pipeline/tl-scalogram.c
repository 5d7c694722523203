/* Transforms a channel in blocks of bounded size and averages the power into columns. */
#include "tl-scalogram.h"

#include "tl-cwt.h"
#include "tl-filter-bank.h"
#include "tl-signal.h"

#include <math.h>

#define MAX_BLOCK 8192
/* gaus6 reaches 5 scales either side, and the smoothing one more. */
#define REACH_SCALES 7
#define PLAIN_RATE_HZ 256
#define PLAIN_STEPS 70
#define MIN_PLAIN_STEPS 7
#define MORLET_ROWS 48
#define MORLET_CYCLES 6

typedef struct {
    TlScalogram *scalogram;
    double rate_hz;
    const TlRecipe *recipe; /* with `cwt`; or both NULL, with `bank` */
    TlCwt *cwt;
    TlFilterBank *bank;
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

static void find_power(const Painter *painter, const float *signal, size_t length, float *rows)
{
    if (painter->recipe == NULL) {
        tl_filter_bank_run(painter->bank, signal, rows);
        return;
    }
    tl_cwt_run(painter->cwt, signal, rows);
    g_autofree double *energy = g_new0(double, length + 1);
    for (size_t row = 0; row < painter->scalogram->n_rows; row++) {
        float *values = rows + row * length;
        for (size_t i = 0; i < length; i++)
            energy[i + 1] = energy[i] + (double)values[i] * values[i];
        /* A real wavelet's square swings to zero twice a cycle; a cycle is scale / 0.6 samples. */
        const size_t half = (size_t)ceil(painter->recipe->scales[row] / 1.2) + 1;
        for (size_t at = painter->margin; at < painter->margin + painter->block; at++)
            values[at] =
                (float)((energy[at + half + 1] - energy[at - half]) / (double)(2 * half + 1));
    }
}

static void add_block(Painter *painter, double start_s, const double *samples)
{
    const TlScalogram *scalogram = painter->scalogram;
    const size_t length = painter->block + 2 * painter->margin;
    g_autofree float *filled = g_new(float, length);
    g_autofree float *rows = g_new(float, scalogram->n_rows *length);
    g_autofree int64_t *columns = g_new(int64_t, painter->block);
    fill_breaks(samples, length, filled);
    find_power(painter, filled, length, rows);

    const double columns_per_s =
        (double)scalogram->n_columns / (scalogram->to_s - scalogram->from_s);
    for (size_t i = 0; i < painter->block; i++) {
        const double time_s = start_s + ((double)i + 0.25) / painter->rate_hz;
        const double column = floor((time_s - scalogram->from_s) * columns_per_s);
        const bool shown = column >= 0 && column < (double)scalogram->n_columns &&
                           !isnan(samples[painter->margin + i]);
        columns[i] = shown ? (int64_t)column : -1;
        if (shown)
            painter->counts[columns[i]]++;
    }
    for (size_t row = 0; row < scalogram->n_rows; row++)
        for (size_t i = 0; i < painter->block; i++)
            if (columns[i] >= 0)
                painter->sums[row * scalogram->n_columns + columns[i]] +=
                    rows[row * length + painter->margin + i];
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

/* Gives the painter, which has its rate and margin, a scalogram to fill and its size of block. */
static void lay_out(Painter *painter, const double *frequencies_hz, size_t n_rows, double from_s,
                    double to_s, size_t max_columns)
{
    to_s = MAX(to_s, from_s + 1 / painter->rate_hz);
    const double n_samples = (to_s - from_s) * painter->rate_hz;
    const size_t n_columns = (size_t)MAX(MIN(n_samples, (double)max_columns), 1);
    painter->block = (size_t)MIN(n_samples + 2, MAX_BLOCK);
    painter->scalogram = g_new(TlScalogram, 1);
    *painter->scalogram = (TlScalogram){
        .from_s = from_s,
        .to_s = to_s,
        .n_rows = n_rows,
        .n_columns = n_columns,
        .frequencies_hz = g_memdup2(frequencies_hz, n_rows * sizeof(double)),
        .power_db = g_new(float, n_rows *n_columns),
    };
}

static TlScalogram *paint(Painter *painter, const TlRecording *recording, size_t channel,
                          GCancellable *cancellable, GError **error)
{
    g_autoptr(TlScalogram) scalogram = painter->scalogram;
    const size_t n_cells = scalogram->n_rows * scalogram->n_columns;
    g_autofree double *sums = g_new0(double, n_cells);
    g_autofree double *counts = g_new0(double, scalogram->n_columns);
    painter->sums = sums;
    painter->counts = counts;
    scalogram->nyquist_hz = MIN(painter->rate_hz, recording->channels[channel].rate_hz) / 2;
    const TlFilter *filter = painter->recipe != NULL ? &painter->recipe->filter : NULL;
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSignal signal = {
            recording, &recording->spans[i], &channel, 1, painter->rate_hz, filter, true,
        };
        if (!add_span(painter, &signal, cancellable, error))
            return NULL;
    }
    for (size_t i = 0; i < n_cells; i++) {
        const double count = counts[i % scalogram->n_columns];
        scalogram->power_db[i] = count > 0 ? (float)(10 * log10(MAX(sums[i] / count, 1e-30))) : NAN;
    }
    return g_steal_pointer(&scalogram);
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
    Painter painter = {.rate_hz = recipe->rate_hz,
                       .recipe = recipe,
                       .margin = (size_t)(REACH_SCALES * recipe->scales[n_rows - 1]) + 4};
    lay_out(&painter, recipe->axes.frequencies_hz, n_rows, from_s, to_s, max_columns);
    g_autoptr(TlCwt) cwt = tl_cwt_new(recipe->scales, n_rows, painter.block + 2 * painter.margin);
    painter.cwt = cwt;
    return paint(&painter, recording, channel, cancellable, error);
}

TlScalogram *tl_scalogram_new_plain(const TlRecording *recording, TlPictureKind kind,
                                    size_t channel, double from_s, double to_s, size_t max_columns,
                                    GCancellable *cancellable, GError **error)
{
    const double rate_hz = MIN(recording->channels[channel].rate_hz, PLAIN_RATE_HZ);
    const double highest_hz = 0.45 * rate_hz;
    const double step_hz = MIN(pow(10, floor(log10(highest_hz / MIN_PLAIN_STEPS))), 1);
    const size_t n_steps = (size_t)MIN(highest_hz / step_hz, PLAIN_STEPS);
    const bool even = kind == TL_PICTURE_STFT;
    const size_t n_rows = even ? n_steps : MORLET_ROWS;
    double frequencies_hz[MAX(PLAIN_STEPS, MORLET_ROWS)];
    for (size_t i = 0; i < n_rows; i++)
        frequencies_hz[n_rows - 1 - i] =
            step_hz * (even ? (double)i + 1 : pow((double)n_steps, (double)i / (MORLET_ROWS - 1)));
    const TlBankWindow window = {even ? (size_t)lround(rate_hz / step_hz) : 0,
                                 even ? 0 : MORLET_CYCLES};
    Painter painter = {.rate_hz = rate_hz,
                       .margin = tl_bank_window_reach(window, step_hz, rate_hz) + 1};
    lay_out(&painter, frequencies_hz, n_rows, from_s, to_s, max_columns);
    painter.scalogram->kind = kind;
    g_autoptr(TlFilterBank) bank = tl_filter_bank_new(window, frequencies_hz, n_rows, rate_hz,
                                                      painter.block + 2 * painter.margin);
    painter.bank = bank;
    return paint(&painter, recording, channel, cancellable, error);
}

const char *tl_picture_kind_name(TlPictureKind kind)
{
    static const char *const names[TL_N_PICTURE_KINDS] = {"model", "morlet", "stft"};
    return names[kind];
}

void tl_scalogram_free(TlScalogram *scalogram)
{
    if (scalogram == NULL)
        return;
    g_free(scalogram->frequencies_hz);
    g_free(scalogram->power_db);
    g_free(scalogram);
}

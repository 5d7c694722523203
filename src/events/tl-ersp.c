/* Adds up each trial's power and phase, cell by cell. */
#include "tl-ersp.h"

#include "tl-exclusions.h"
#include "tl-morlet.h"
#include "tl-trial-reader.h"

#include <math.h>

#define FREQUENCIES TL_ERSP_FREQUENCIES
#define MAX_TIMES 101
#define LEAST_CYCLES 1
#define MOST_CYCLES 10

typedef struct {
    double power;
    double real, imaginary;
    double count;
} Cell;

typedef struct {
    const TlEpochs *epochs;
    TlErsp *ersp;
    TlMorlet *morlet;
    size_t reach;  /* of the longest wavelet */
    size_t step;   /* samples from one time to the next */
    size_t length; /* of an epoch with that reach on both sides */
    Cell *cells;
} Work;

static void clear_ersp(void *data)
{
    TlErsp *ersp = data;
    g_free(ersp->times_s);
    g_free(ersp->power_db);
    g_free(ersp->coherence);
}

void tl_ersp_unref(TlErsp *ersp)
{
    g_atomic_rc_box_release_full(ersp, clear_ersp);
}

double tl_coherence_by_chance(size_t n_trials)
{
    return fmin(sqrt(-log(0.05) / (double)n_trials), 1);
}

static void blank_marks(const Work *work, const TlTrial *trial, size_t row, float *signal)
{
    const TlEpochs *epochs = work->epochs;
    const double start_s =
        trial->onset_s + tl_epochs_time_s(epochs, 0) - (double)work->reach / epochs->rate_hz;
    for (guint i = 0; i < epochs->exclusions->len; i++) {
        const TlExclusion *mark = &g_array_index(epochs->exclusions, TlExclusion, i);
        const double from = round((mark->start_s - start_s) * epochs->rate_hz);
        const double end = round((mark->end_s - start_s) * epochs->rate_hz) + 1;
        if (mark->channel >= 0 && mark->channel != (int64_t)epochs->channels[row])
            continue;
        for (size_t t = (size_t)CLAMP(from, 0, (double)work->length);
             t < (size_t)CLAMP(end, 0, (double)work->length); t++)
            signal[t] = NAN;
    }
}

static void add_signal(const Work *work, const float *signal, Cell *cell)
{
    for (size_t f = 0; f < FREQUENCIES; f++)
        for (size_t i = 0; i < work->ersp->n_times; i++, cell++) {
            const TlCoefficient value =
                tl_morlet_at(work->morlet, f, signal + work->reach + i * work->step);
            const double power = tl_coefficient_power(value);
            if (!(isfinite(power) && power > 0))
                continue;
            cell->power += power;
            cell->real += value.real / sqrt(power);
            cell->imaginary += value.imaginary / sqrt(power);
            cell->count++;
        }
}

static bool add_trials(const Work *work, const TlProgress *progress, GError **error)
{
    const TlEpochs *epochs = work->epochs;
    const TlErsp *ersp = work->ersp;
    g_auto(TlTrialReader) reader = {epochs, ersp->first_row, ersp->n_rows};
    g_autofree double *values = g_new(double, ersp->n_rows * work->length);
    g_autofree float *signal = g_new(float, work->length);
    for (guint i = 0; i < epochs->trials->len; i++) {
        const TlTrial *trial = tl_epochs_trial(epochs, i);
        if (!tl_progress_step(progress, (double)i / epochs->trials->len, _("Transforming trials"),
                              error) ||
            !tl_trial_reader_read(&reader, trial, epochs->first_sample - (int64_t)work->reach,
                                  work->length, values, error))
            return false;
        for (size_t row = 0; row < ersp->n_rows; row++) {
            /* Single precision has no digits to spare for an amplifier's offset. */
            const double *wide = values + row * work->length;
            for (size_t t = 0; t < work->length; t++)
                signal[t] = (float)(wide[t] - wide[work->reach]);
            blank_marks(work, trial, ersp->first_row + row, signal);
            add_signal(work, signal, work->cells + row * FREQUENCIES * ersp->n_times);
        }
    }
    return true;
}

/* Over the times within the baseline, or the one before it if it is shorter than a step. */
static double baseline_power(const Work *work, const Cell *cells)
{
    const TlEpochs *epochs = work->epochs;
    const size_t last = (epochs->baseline_first + epochs->baseline_count - 1) / work->step;
    double sum = 0, count = 0;
    for (size_t i = MIN((epochs->baseline_first + work->step - 1) / work->step, last); i <= last;
         i++)
        if (cells[i].count > 0) {
            sum += cells[i].power / cells[i].count;
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

static void conclude(const Work *work)
{
    TlErsp *ersp = work->ersp;
    const size_t count = ersp->n_rows * FREQUENCIES * ersp->n_times;
    ersp->power_db = g_new(float, count);
    ersp->coherence = g_new(float, count);
    for (size_t first = 0; first < count; first += ersp->n_times) {
        const double baseline = baseline_power(work, work->cells + first);
        for (size_t i = first; i < first + ersp->n_times; i++) {
            const Cell *cell = &work->cells[i];
            const double n_trials = cell->count > 0 ? cell->count : NAN;
            ersp->power_db[i] = (float)(10 * log10(cell->power / n_trials / baseline));
            ersp->coherence[i] = (float)(hypot(cell->real, cell->imaginary) / n_trials);
        }
    }
}

TlErsp *tl_ersp_new(const TlEpochs *epochs, size_t first_row, size_t n_rows,
                    const TlProgress *progress, GError **error)
{
    const TlEpochSettings *settings = epochs->settings;
    if (settings->highest_hz >= epochs->rate_hz / 2)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: at %g Hz, the highest frequency must lie below %g Hz"),
                            epochs->recording->path, epochs->rate_hz, epochs->rate_hz / 2);
    g_autoptr(TlErsp) ersp = g_atomic_rc_box_new0(TlErsp);
    Work work = {epochs, ersp, .step = (epochs->n_samples - 2) / (MAX_TIMES - 1) + 1};
    ersp->first_row = first_row;
    ersp->n_rows = n_rows;
    ersp->n_times = (epochs->n_samples - 1) / work.step + 1;
    ersp->times_s = g_new(double, ersp->n_times);
    for (size_t i = 0; i < ersp->n_times; i++)
        ersp->times_s[i] = tl_epochs_time_s(epochs, i * work.step);
    double cycles[FREQUENCIES];
    for (size_t f = 0; f < FREQUENCIES; f++) {
        const double hz =
            tl_geometric_step(settings->lowest_hz, settings->highest_hz, f, FREQUENCIES);
        ersp->frequencies_hz[f] = hz;
        cycles[f] = tl_geometric_step(LEAST_CYCLES, MOST_CYCLES, f, FREQUENCIES);
        work.reach = MAX(work.reach, tl_morlet_reach(hz, cycles[f], epochs->rate_hz));
    }
    g_autoptr(TlMorlet) morlet =
        tl_morlet_new(ersp->frequencies_hz, cycles, FREQUENCIES, epochs->rate_hz);
    g_autofree Cell *cells = g_new0(Cell, n_rows * FREQUENCIES * ersp->n_times);
    work.morlet = morlet;
    work.cells = cells;
    work.length = epochs->n_samples + 2 * work.reach;
    if (!add_trials(&work, progress, error))
        return NULL;
    conclude(&work);
    return g_steal_pointer(&ersp);
}

/* Gathers each trace's samples into windows as they stream past. */
#include "tl-range-spectra.h"

#include "tl-csv.h"
#include "tl-welch.h"

#include <math.h>

#define WINDOW_S 2
#define MAX_WINDOW_SAMPLES (1 << 18)
#define MAX_GROUP 16
#define LOWEST_HZ 0.5
#define HIGHEST_HZ 45

typedef struct {
    TlRowSpectrum *spectrum;
    TlWelch *welch;
    size_t length;
    double *samples;
    size_t n_held;
} Gatherer;

typedef struct {
    TlTraceWindow window;
    Gatherer rows[MAX_GROUP];
} Group;

static void add_window(Gatherer *row, double rate_hz)
{
    /* An offset would take up the precision of a float. */
    g_autofree float *shifted = g_new(float, row->length);
    for (size_t i = 0; i < row->length; i++)
        shifted[i] = (float)(row->samples[i] - row->samples[0]);
    tl_welch_add(row->welch, shifted, rate_hz, row->spectrum->density);
    row->spectrum->n_windows++;
    row->n_held = row->length / 2;
    memmove(row->samples, row->samples + row->length - row->n_held, row->n_held * sizeof(double));
}

static void add_chunk(const TlTraceChunk *chunk, void *data)
{
    Group *group = data;
    Gatherer *row = &group->rows[chunk->row - group->window.first_row];
    for (size_t i = 0; i < chunk->count; i++) {
        const double time_s = chunk->offset_s + ((double)chunk->first + (double)i) / chunk->rate_hz;
        if (time_s < group->window.from_s || time_s >= group->window.to_s ||
            !isfinite(chunk->samples[i])) {
            row->n_held = 0;
            continue;
        }
        row->samples[row->n_held++] = chunk->samples[i];
        if (row->n_held == row->length)
            add_window(row, chunk->rate_hz);
    }
    if (chunk->last)
        row->n_held = 0;
}

static void begin_row(Gatherer *row, TlRowSpectrum *spectrum, double rate_hz, double length_s)
{
    const size_t length =
        (size_t)CLAMP(floor(MIN(length_s, WINDOW_S) * rate_hz + 1e-6), 2, MAX_WINDOW_SAMPLES);
    *spectrum = (TlRowSpectrum){0, length / 2 + 1, rate_hz / (double)length,
                                g_new0(double, length / 2 + 1)};
    *row = (Gatherer){spectrum, tl_welch_new(length), length, g_new(double, length)};
}

static void end_row(Gatherer *row)
{
    TlRowSpectrum *spectrum = row->spectrum;
    for (TlBand band = 0; band < TL_N_BANDS; band++)
        spectrum->bands[band] = NAN;
    for (size_t k = 0; k < spectrum->n_bins; k++) {
        const double frequency_hz = (double)k * spectrum->step_hz + 1e-9;
        spectrum->density[k] =
            spectrum->n_windows > 0 ? spectrum->density[k] / (double)spectrum->n_windows : NAN;
        double *power = &spectrum->bands[tl_band_of(frequency_hz)];
        if (frequency_hz >= LOWEST_HZ && frequency_hz < HIGHEST_HZ)
            *power = (isnan(*power) ? 0 : *power) + spectrum->density[k] * spectrum->step_hz;
    }
    tl_welch_free(row->welch);
    g_free(row->samples);
}

static void clear_spectrum(void *spectrum)
{
    g_free(((TlRowSpectrum *)spectrum)->density);
}

GArray *tl_range_spectra_new(const TlRecording *recording, const TlMontage *montage, double from_s,
                             double to_s, GCancellable *cancellable, GError **error)
{
    const size_t n_rows = tl_montage_count(montage, recording);
    g_autoptr(GArray) spectra = g_array_new(FALSE, TRUE, sizeof(TlRowSpectrum));
    g_array_set_clear_func(g_array_set_size(spectra, (guint)n_rows), clear_spectrum);
    for (size_t first = 0; first < n_rows; first += MAX_GROUP) {
        Group group = {{first, MIN(n_rows - first, MAX_GROUP), from_s, to_s}};
        for (size_t i = 0; i < group.window.n_rows; i++)
            begin_row(&group.rows[i], &g_array_index(spectra, TlRowSpectrum, first + i),
                      recording->channels[tl_montage_trace(montage, recording, first + i).channel]
                          .rate_hz,
                      to_s - from_s);
        const bool read = tl_derive(&(TlTraceSource){recording, montage}, group.window, add_chunk,
                                    &group, cancellable, error);
        for (size_t i = 0; i < group.window.n_rows; i++)
            end_row(&group.rows[i]);
        if (!read)
            return NULL;
    }
    return g_steal_pointer(&spectra);
}

double tl_spectrum_band_edge_hz(size_t edge)
{
    return edge < TL_N_BANDS ? MAX(tl_band_low_hz((TlBand)edge), LOWEST_HZ) : HIGHEST_HZ;
}

double tl_row_spectrum_share(const TlRowSpectrum *spectrum, TlBand band)
{
    double total = 0;
    for (TlBand other = 0; other < TL_N_BANDS; other++)
        total += isnan(spectrum->bands[other]) ? 0 : spectrum->bands[other];
    return total > 0 ? spectrum->bands[band] / total : NAN;
}

double tl_row_spectrum_theta_beta(const TlRowSpectrum *spectrum)
{
    const double beta = spectrum->bands[TL_BAND_BETA];
    return beta > 0 ? spectrum->bands[TL_BAND_THETA] / beta : NAN;
}

char *tl_range_spectra_to_csv(const GArray *spectra, const TlRecording *recording,
                              const TlMontage *montage)
{
    GString *text = g_string_new("trace,unit");
    for (TlBand band = 0; band < TL_N_BANDS; band++)
        g_string_append_printf(text, ",%s", tl_band_name(band));
    g_string_append(text, ",theta_beta\n");
    for (guint row = 0; row < spectra->len; row++) {
        const TlRowSpectrum *spectrum = &g_array_index(spectra, TlRowSpectrum, row);
        const TlTrace trace = tl_montage_trace(montage, recording, row);
        tl_csv_append_text(text, trace.label);
        tl_csv_append_text(g_string_append_c(text, ','), recording->channels[trace.channel].unit);
        for (TlBand band = 0; band < TL_N_BANDS; band++)
            tl_csv_append_number(g_string_append_c(text, ','), spectrum->bands[band]);
        tl_csv_append_number(g_string_append_c(text, ','), tl_row_spectrum_theta_beta(spectrum));
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}

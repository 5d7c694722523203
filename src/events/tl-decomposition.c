/* Fits the components, keeps their spectra, and makes the recordings that show them. */
#include "tl-decomposition.h"

#include "tl-mixed.h"
#include "tl-scalp-channels.h"
#include "tl-welch.h"

#include <math.h>

#define WINDOW_S 2
#define HIGHEST_HZ 50.0
#define FLOOR_DB (-120.0)
/* Fewer samples for each weight than this give components that another fit would not repeat. */
#define STEADY_S_PER_WEIGHT (20.0 / 250)

TlDecomposition *tl_decomposition_new(TlComponents *components)
{
    TlDecomposition *decomposition = g_atomic_rc_box_new0(TlDecomposition);
    decomposition->components = components;
    decomposition->n_components = components->ica->n_components;
    return decomposition;
}

static void clear_decomposition(void *data)
{
    TlDecomposition *decomposition = data;
    tl_components_free(decomposition->components);
    g_free(decomposition->spectra_db);
}

TlDecomposition *tl_decomposition_ref(TlDecomposition *decomposition)
{
    return g_atomic_rc_box_acquire(decomposition);
}

void tl_decomposition_unref(TlDecomposition *decomposition)
{
    g_atomic_rc_box_release_full(decomposition, clear_decomposition);
}

static void take_spectra(TlDecomposition *decomposition)
{
    const TlComponents *components = decomposition->components;
    const size_t window = 2 * (size_t)(WINDOW_S * components->rate_hz / 2);
    decomposition->step_hz = components->rate_hz / (double)window;
    const size_t n_bins = MIN(window / 2, (size_t)(HIGHEST_HZ / decomposition->step_hz) + 1);
    decomposition->n_bins = n_bins;
    decomposition->spectra_db = g_new(double, decomposition->n_components *n_bins);
    g_autoptr(TlWelch) welch = tl_welch_new(window);
    g_autofree float *narrow = g_new(float, window);
    for (size_t k = 0; k < decomposition->n_components; k++) {
        const double *source = components->sources + k * components->n_samples;
        g_autofree double *sums = g_new0(double, window / 2 + 1);
        double n_windows = 0;
        for (size_t first = 0; first + window <= components->n_samples; first += window / 2) {
            for (size_t t = 0; t < window; t++)
                narrow[t] = (float)source[first + t];
            tl_welch_add(welch, narrow, components->rate_hz, sums);
            n_windows++;
        }
        /* Eighths of a decibel are exact in binary, and so are short when stored. */
        for (size_t bin = 0; bin < n_bins; bin++)
            decomposition->spectra_db[k * n_bins + bin] =
                fmax(round(80 * log10(sums[bin] / n_windows)) / 8, FLOOR_DB);
    }
}

TlDecomposition *tl_decomposition_fit(const TlRecording *recording, const GArray *bad,
                                      const TlComponentsOptions *options,
                                      const TlProgress *progress, GError **error)
{
    g_autoptr(GArray) channels = tl_scalp_channels_new(recording, bad);
    TlComponents *components = tl_components_fit(recording, (void *)channels->data, channels->len,
                                                 options, progress, error);
    if (components == NULL)
        return NULL;
    TlDecomposition *decomposition = tl_decomposition_new(components);
    decomposition->fitted_s = (double)components->n_samples / components->rate_hz;
    take_spectra(decomposition);
    g_clear_pointer(&components->sources, g_free);
    return decomposition;
}

uint64_t tl_decomposition_suggested(const TlDecomposition *decomposition)
{
    uint64_t set = 0;
    for (size_t k = 0; k < decomposition->n_components; k++)
        if (decomposition->components->verdicts[k] != TL_OCULAR_NONE)
            set |= TL_COMPONENT_BIT(k);
    return set;
}

size_t tl_decomposition_peak_channel(const TlDecomposition *decomposition, size_t component)
{
    const TlIca *ica = decomposition->components->ica;
    const double *map = ica->mixing + component;
    size_t peak = 0;
    for (size_t c = 1; c < ica->n_channels; c++)
        if (fabs(map[c * ica->n_components]) > fabs(map[peak * ica->n_components]))
            peak = c;
    return decomposition->components->channels[peak];
}

bool tl_decomposition_has_channel(const TlDecomposition *decomposition, size_t channel)
{
    for (size_t c = 0; c < decomposition->components->ica->n_channels; c++)
        if (decomposition->components->channels[c] == channel)
            return true;
    return false;
}

TlRecording *tl_decomposition_clean(const TlDecomposition *decomposition,
                                    const TlRecording *recording, uint64_t removed)
{
    const TlComponents *components = decomposition->components;
    bool flags[TL_MAX_COMPONENTS];
    for (size_t k = 0; k < TL_MAX_COMPONENTS; k++)
        flags[k] = (removed & TL_COMPONENT_BIT(k)) != 0;
    g_autofree double *matrix = tl_components_removal(components, flags);
    if (matrix == NULL)
        return tl_recording_ref((TlRecording *)recording);
    return tl_recording_new_mixed(recording, components->channels, components->ica->n_channels,
                                  matrix);
}

TlRecording *tl_decomposition_isolate(const TlDecomposition *decomposition,
                                      const TlRecording *recording, size_t component)
{
    const TlComponents *components = decomposition->components;
    const size_t side = components->ica->n_channels;
    g_autofree double *matrix = g_new(double, side *side);
    for (size_t i = 0; i < side * side; i++)
        matrix[i] =
            components->ica->unmixing[component * side + i % side] * components->gains[i % side];
    return tl_recording_new_mixed(recording, components->channels, side, matrix);
}

const char *tl_ocular_name(TlOcular ocular)
{
    static const char *const names[] = {NULL, "blink", "eye-movement"};
    return names[ocular];
}

const char *tl_ocular_title(TlOcular ocular)
{
    if (ocular == TL_OCULAR_NONE)
        return NULL;
    return ocular == TL_OCULAR_BLINK ? _("Blinks") : _("Eye movements");
}

char *tl_component_list(uint64_t set)
{
    GString *text = g_string_new(NULL);
    for (size_t k = 0; k < TL_MAX_COMPONENTS; k++) {
        if ((set & TL_COMPONENT_BIT(k)) == 0)
            continue;
        g_string_append(text, text->len > 0 ? ", " : "");
        /* Translators: an independent component and its number. */
        g_string_append_printf(text, _("IC %zu"), k);
    }
    return g_string_free(text, FALSE);
}

char *tl_decomposition_describe(const TlDecomposition *decomposition)
{
    const TlIca *ica = decomposition->components->ica;
    const size_t n = ica->n_components;
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    ngettext("%zu component of %zu channels, from %.0f s of signal.",
                             "%zu components of %zu channels, from %.0f s of signal.", n),
                    n, ica->n_channels, decomposition->fitted_s);
    if (decomposition->fitted_s < STEADY_S_PER_WEIGHT * (double)(n * n))
        g_string_append_printf(text, " %s", _("That is little for so many components."));
    if (!ica->converged)
        g_string_append_printf(text, " %s", _("The fit stopped before it had settled."));
    return g_string_free(text, FALSE);
}

/* A decomposition as a session stores it. Matrices are flat, row after row. */
#include "tl-decomposition.h"

#include <math.h>

#define FORMAT "tracelight-components"
#define VERSION 1
#define MAX_VALUE 1e30

char *tl_decomposition_to_text(const TlDecomposition *decomposition, uint64_t removed)
{
    const TlComponents *components = decomposition->components;
    const TlIca *ica = components->ica;
    g_autoptr(JsonObject) json = tl_json_new_document(FORMAT, VERSION);
    JsonArray *channels = tl_json_add_array(json, "channels");
    for (size_t c = 0; c < ica->n_channels; c++)
        json_array_add_int_element(channels, (int64_t)components->channels[c]);
    JsonArray *list = tl_json_add_array(json, "components");
    for (size_t k = 0; k < ica->n_components; k++) {
        JsonObject *component = tl_json_append_object(list);
        tl_json_set_number(component, "share", ica->shares[k]);
        tl_json_set_string(component, "ocular", tl_ocular_name(components->verdicts[k]));
        json_object_set_boolean_member(component, "removed", (removed & TL_COMPONENT_BIT(k)) != 0);
    }
    tl_json_set_numbers(json, "mixing", ica->mixing, ica->n_channels * ica->n_components);
    tl_json_set_numbers(json, "unmixing", ica->unmixing, ica->n_channels * ica->n_components);
    json_object_set_int_member(json, "iterations", ica->n_iterations);
    json_object_set_boolean_member(json, "converged", ica->converged);
    tl_json_set_number(json, "fitted_s", decomposition->fitted_s);
    tl_json_set_number(json, "step_hz", decomposition->step_hz);
    tl_json_set_numbers(json, "spectra_db", decomposition->spectra_db,
                        ica->n_components * decomposition->n_bins);
    return tl_json_to_string(json, false);
}

/* NULL unless they are distinct channels of the recording, at one rate. */
static size_t *read_channels(JsonObject *json, const TlRecording *recording, size_t *count)
{
    g_autofree double *numbers = tl_json_dup_numbers(json, "channels", count, NULL);
    g_autofree size_t *channels = g_new0(size_t, *count);
    g_autofree bool *taken = g_new0(bool, recording->n_channels);
    for (size_t c = 0; c < *count; c++) {
        if (!(numbers[c] >= 0 && numbers[c] < (double)recording->n_channels))
            return NULL;
        const size_t channel = channels[c] = (size_t)numbers[c];
        if (taken[channel] ||
            recording->channels[channel].rate_hz != recording->channels[channels[0]].rate_hz)
            return NULL;
        taken[channel] = true;
    }
    return g_steal_pointer(&channels);
}

static bool read_matrix(JsonObject *json, const char *key, size_t count, double *matrix)
{
    size_t n_read = 0;
    g_autofree double *values = tl_json_dup_numbers(json, key, &n_read, NULL);
    for (size_t i = 0; n_read == count && i < count; i++) {
        if (fabs(values[i]) > MAX_VALUE)
            return false;
        matrix[i] = values[i];
    }
    return n_read == count;
}

static void read_components(JsonArray *list, TlDecomposition *decomposition)
{
    TlComponents *components = decomposition->components;
    for (size_t k = 0; k < decomposition->n_components; k++) {
        JsonObject *component = tl_json_object_at(list, k);
        const char *ocular = tl_json_get_string(component, "ocular", "", NULL);
        components->ica->shares[k] = tl_json_get_number(component, "share", 0, 0, 2, NULL);
        for (TlOcular kind = TL_OCULAR_BLINK; kind <= TL_OCULAR_MOVEMENT; kind++)
            if (g_str_equal(ocular, tl_ocular_name(kind)))
                components->verdicts[k] = kind;
        if (tl_json_get_boolean(component, "removed", false, NULL))
            decomposition->removed |= TL_COMPONENT_BIT(k);
    }
}

static TlDecomposition *read_document(JsonObject *json, const TlRecording *recording)
{
    size_t n_channels = 0;
    g_autofree size_t *channels = read_channels(json, recording, &n_channels);
    JsonArray *list = tl_json_get_array(json, "components", NULL);
    const size_t n = tl_json_length(list);
    if (channels == NULL || n == 0 || n > MIN(n_channels, TL_MAX_COMPONENTS))
        return NULL;
    TlIca *ica = tl_ica_new(n_channels, n);
    g_autoptr(TlDecomposition) decomposition =
        tl_decomposition_new(tl_components_new(recording, channels, ica));
    read_components(list, decomposition);
    ica->n_iterations = (int32_t)tl_json_get_integer(json, "iterations", 0, 0, INT32_MAX, NULL);
    ica->converged = tl_json_get_boolean(json, "converged", false, NULL);
    decomposition->fitted_s = tl_json_get_number(json, "fitted_s", 0, 0, 1e9, NULL);
    decomposition->step_hz = tl_json_get_number(json, "step_hz", 0, 0.01, 100, NULL);
    decomposition->n_bins = tl_json_length(tl_json_get_array(json, "spectra_db", NULL)) / n;
    decomposition->spectra_db = g_new(double, n * decomposition->n_bins);
    const bool whole =
        decomposition->step_hz > 0 && decomposition->n_bins > 2 &&
        read_matrix(json, "mixing", n * n_channels, ica->mixing) &&
        read_matrix(json, "unmixing", n * n_channels, ica->unmixing) &&
        read_matrix(json, "spectra_db", n * decomposition->n_bins, decomposition->spectra_db);
    return whole ? g_steal_pointer(&decomposition) : NULL;
}

TlDecomposition *tl_decomposition_parse(const char *text, const TlRecording *recording,
                                        GError **error)
{
    const char *name = _("The stored components");
    g_autoptr(JsonObject) json = tl_json_parse(text, -1, name, error);
    if (json == NULL)
        return NULL;
    if (!tl_json_check_document(json, FORMAT, VERSION, error)) {
        g_prefix_error(error, "%s: ", name);
        return NULL;
    }
    TlDecomposition *decomposition = read_document(json, recording);
    if (decomposition == NULL)
        tl_set_error(error, TL_ERROR_DAMAGED,
                     _("The stored components are damaged, so none is removed."));
    return decomposition;
}

/* Checks and words the answers about a recording. */
#include "tl-import-form.h"

#include "tl-electrodes.h"
#include "tl-limits.h"
#include "tl-ticks.h"

#define MIN_RATE_HZ 0.01

const TlUnitChoice *tl_import_units(void)
{
    static const TlUnitChoice units[] = {
        {"a.u.", N_("Not known")}, {"uV", N_("Microvolts")}, {"mV", N_("Millivolts")},
        {"V", N_("Volts")},        {"nV", N_("Nanovolts")},  {NULL, NULL},
    };
    return units;
}

size_t tl_import_find_unit(const TlRecording *recording)
{
    static const double microvolts[] = {0, 1, 1e3, 1e6, 1e-3};
    for (size_t i = 0; i < G_N_ELEMENTS(microvolts) && recording->n_channels > 0; i++)
        if (recording->channels[0].microvolts_per_unit == microvolts[i])
            return i;
    return 0;
}

uint32_t tl_import_questions(const TlRecording *recording)
{
    const TlImportSettings *given = recording->settings;
    return recording->missing | (given->rate_hz > 0 ? TL_MISSING_RATE : 0) |
           (given->labels != NULL ? TL_MISSING_LABELS : 0) |
           (given->unit != NULL ? TL_MISSING_UNIT : 0) |
           (recording->variables != NULL ? TL_MISSING_VARIABLE : 0);
}

char *tl_import_check_rate(double rate_hz)
{
    if (rate_hz >= MIN_RATE_HZ && rate_hz <= TL_MAX_RATE_HZ)
        return NULL;
    return g_strdup_printf(_("The sampling rate must be a number from %g to %.0f, such as 256."),
                           MIN_RATE_HZ, (double)TL_MAX_RATE_HZ);
}

char *tl_import_check_labels(const char *const *labels, size_t n_channels)
{
    const size_t n_labels = g_strv_length((char **)labels);
    if (n_labels > 0 && n_labels != n_channels)
        return g_strdup_printf(_("Each channel needs one label: %zu given, %zu needed."), n_labels,
                               n_channels);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < n_labels; i++) {
        const char *electrode = tl_electrode_name(labels[i]);
        char *key = g_utf8_casefold(electrode != NULL ? electrode : labels[i], -1);
        const char *earlier = g_hash_table_lookup(seen, key);
        g_hash_table_insert(seen, key, (char *)labels[i]);
        if (earlier != NULL)
            return g_strdup_printf(_("“%s” and “%s” name the same channel."), earlier, labels[i]);
    }
    return NULL;
}

GStrv tl_import_numbered_labels(size_t n_channels)
{
    GStrv labels = g_new0(char *, n_channels + 1);
    for (size_t c = 0; c < n_channels; c++)
        labels[c] = g_strdup_printf("Ch%zu", c + 1);
    return labels;
}

char *tl_import_describe(const TlRecording *recording, double rate_hz)
{
    const size_t n_channels = recording->n_channels;
    const size_t n_samples = n_channels > 0 ? (size_t)recording->channels[0].n_samples : 0;
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, ngettext("%zu channel", "%zu channels", n_channels), n_channels);
    g_string_append_printf(text, ngettext(" · %zu sample", " · %zu samples", n_samples), n_samples);
    if (rate_hz > 0) {
        g_autofree char *duration = tl_format_time((double)n_samples / rate_hz, 1);
        g_string_append_printf(text, _(" · lasts %s at %g Hz"), duration, rate_hz);
    }
    return g_string_free(text, FALSE);
}

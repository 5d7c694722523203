/* What can be asked of events and epochs without reading the recording. */
#include "tl-epochs.h"

#include "tl-components.h"

#include <math.h>

static void clear_name(void *data)
{
    g_free(((TlEventName *)data)->name);
}

static void count_names(GHashTable *counts, const TlEvent *events, size_t n_events)
{
    for (size_t i = 0; i < n_events; i++)
        if (*events[i].text != '\0')
            g_hash_table_insert(
                counts, events[i].text,
                GSIZE_TO_POINTER(GPOINTER_TO_SIZE(g_hash_table_lookup(counts, events[i].text)) +
                                 1));
}

static int compare_names(const void *a, const void *b)
{
    const TlEventName *first = a, *second = b;
    if (first->count != second->count)
        return first->count > second->count ? -1 : 1;
    return strcmp(first->name, second->name);
}

GArray *tl_event_names_new(const TlEpochSource *source)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(g_str_hash, g_str_equal);
    count_names(counts, source->recording->events, source->recording->n_events);
    if (source->marks != NULL)
        count_names(counts, (void *)source->marks->data, source->marks->len);
    GArray *names = g_array_new(FALSE, FALSE, sizeof(TlEventName));
    g_array_set_clear_func(names, clear_name);
    GHashTableIter iter;
    void *name, *count;
    for (g_hash_table_iter_init(&iter, counts); g_hash_table_iter_next(&iter, &name, &count);)
        g_array_append_vals(names, &(TlEventName){g_strdup(name), GPOINTER_TO_SIZE(count)}, 1);
    g_array_sort(names, compare_names);
    return names;
}

int64_t tl_epochs_find_row(const TlEpochs *epochs, int64_t channel)
{
    for (size_t row = 0; row < epochs->n_rows; row++)
        if ((int64_t)epochs->channels[row] == channel)
            return (int64_t)row;
    return -1;
}

size_t tl_epochs_peak_sample(const TlEpochs *epochs, size_t row)
{
    const double *average = epochs->average + row * epochs->n_samples;
    const size_t at_event = (size_t)MAX(-epochs->first_sample, 0);
    size_t peak = at_event < epochs->n_samples ? at_event : 0;
    for (size_t t = peak; t < epochs->n_samples; t++)
        if (fabs(average[t]) > fabs(average[peak]))
            peak = t;
    return peak;
}

size_t tl_epochs_peak_row(const TlEpochs *epochs)
{
    size_t best = 0;
    double largest = -1;
    for (size_t row = 0; row < epochs->n_rows; row++) {
        const double size =
            fabs(epochs->average[row * epochs->n_samples + tl_epochs_peak_sample(epochs, row)]);
        if (size > largest && !tl_channel_is_eog(tl_epochs_channel(epochs, row))) {
            largest = size;
            best = row;
        }
    }
    return best;
}

const char *tl_drop_name(TlDrop drop)
{
    static const char *const names[] = {"break", "artefact", "invalid", "amplitude"};
    return names[drop];
}

char *tl_epochs_describe(const TlEpochs *epochs)
{
    const char *const reasons[TL_N_DROPS] = {_("across a break or an end"),
                                             _("under an artefact mark"), _("with invalid samples"),
                                             _("too large")};
    size_t counts[TL_N_DROPS] = {0};
    for (guint i = 0; i < epochs->dropped->len; i++)
        counts[g_array_index(epochs->dropped, TlTrial, i).drop]++;
    GString *text = g_string_new(NULL);
    g_string_printf(text, ngettext("%u trial", "%u trials", epochs->trials->len),
                    epochs->trials->len);
    if (epochs->n_conditions > 1 && epochs->trials->len > 0)
        g_string_append(text, _(", pooled"));
    const char *joint = _(" · left out: ");
    for (TlDrop drop = 0; drop < TL_N_DROPS; drop++)
        if (counts[drop] > 0) {
            g_string_append_printf(text, "%s%zu %s", joint, counts[drop], reasons[drop]);
            joint = ", ";
        }
    return g_string_free(text, FALSE);
}

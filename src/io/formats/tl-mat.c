/* A plain matrix in a MAT file, with the rate, labels and unit that may lie beside it. */
#include "tl-eeglab.h"
#include "tl-mat-guard.h"

#include <math.h>

#define MAX_CANDIDATES 1000

typedef struct {
    char *name; /* "data", or "subject.eeg" within a structure */
    matvar_t *array;
    matvar_t *parent; /* the structure that holds it, or NULL */
} Candidate;

static bool sniff(const TlProbe *probe)
{
    return tl_mat_version(probe) != TL_MAT_NONE;
}

static void clear_candidate(void *data)
{
    g_free(((Candidate *)data)->name);
}

static void collect(GArray *candidates, matvar_t *array, matvar_t *parent, const char *name,
                    size_t depth)
{
    if (candidates->len == MAX_CANDIDATES || depth > TL_MAX_MAT_DEPTH || tl_mat_count(array) == 0)
        return;
    if (tl_mat_is_numeric(array) && array->rank == 2 && tl_mat_count(array) > 1) {
        const Candidate candidate = {g_utf8_make_valid(name, -1), array, parent};
        g_array_append_val(candidates, candidate);
    } else if (array->class_type == MAT_C_CELL && array->data != NULL) {
        for (size_t i = 0; i < tl_mat_count(array); i++) {
            g_autofree char *inner = g_strdup_printf("%s{%zu}", name, i + 1);
            collect(candidates, Mat_VarGetCell(array, (int)i), parent, inner, depth + 1);
        }
    } else if (array->class_type == MAT_C_STRUCT && array->data && tl_mat_count(array) == 1) {
        char *const *fields = Mat_VarGetStructFieldnames(array);
        for (size_t i = 0; i < Mat_VarGetNumberOfFields(array); i++) {
            g_autofree char *inner = g_strconcat(name, ".", fields[i], NULL);
            collect(candidates, Mat_VarGetStructFieldByIndex(array, i, 0), array, inner, depth + 1);
        }
    }
}

static int compare_sizes(const void *a, const void *b)
{
    const size_t first = tl_mat_count(((const Candidate *)a)->array);
    const size_t second = tl_mat_count(((const Candidate *)b)->array);
    return (first < second) - (first > second);
}

/* The variable asked for or else the largest, which is only a preview if there are others. */
static const Candidate *choose(TlRecording *recording, GArray *candidates, GError **error)
{
    const char *wanted = recording->settings->variable;
    const Candidate *chosen = NULL;
    g_auto(GStrv) names = g_new0(char *, candidates->len + 1);
    g_array_sort(candidates, compare_sizes);
    for (size_t i = 0; i < candidates->len; i++) {
        const Candidate *candidate = &g_array_index(candidates, Candidate, i);
        names[i] = g_strdup(candidate->name);
        if (chosen == NULL && (wanted == NULL || g_str_equal(wanted, candidate->name)))
            chosen = candidate;
    }
    if (candidates->len == 0)
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("%s: holds no real two-dimensional matrix that could be a recording"),
                            recording->path);
    if (chosen == NULL) {
        g_autofree char *list = g_strjoinv(", ", names);
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: has no matrix “%s”; it has: %s"),
                            recording->path, wanted, list);
    }
    if (candidates->len > 1) {
        recording->variables = g_steal_pointer(&names);
        recording->missing |= wanted == NULL ? TL_MISSING_VARIABLE : 0;
    }
    return chosen;
}

/* The array beside the matrix that has one of these names, in any letter case. */
static matvar_t *find_neighbour(const TlMatFile *file, matvar_t *parent, const char *names)
{
    const size_t count = parent ? Mat_VarGetNumberOfFields(parent) : file->variables->len;
    for (size_t i = 0; i < count; i++) {
        const char *name = parent ? Mat_VarGetStructFieldnames(parent)[i]
                                  : ((const matvar_t *)file->variables->pdata[i])->name;
        if (name != NULL && tl_text_is_one_of(name, names))
            return tl_mat_member(file, parent, 0, name);
    }
    return NULL;
}

static void describe_channels(TlRecording *recording, const TlMatFile *file, matvar_t *parent)
{
    matvar_t *rate = find_neighbour(
        file, parent, "fs|srate|sfreq|fsample|samplerate|sample_rate|samplingrate|sampling_rate");
    matvar_t *labels = find_neighbour(
        file, parent, "labels|label|channels|ch_names|channel_names|channelnames|chan_names|clab");
    matvar_t *unit = find_neighbour(file, parent, "unit|units");
    const double rate_hz = tl_mat_count(rate) == 1 ? tl_mat_number(file, rate) : NAN;
    const size_t n = recording->n_channels;
    g_autofree char *last_label = tl_mat_text(file, labels, n - 1);
    g_autofree char *extra_label = tl_mat_text(file, labels, n);
    g_autofree char *second_unit = tl_mat_text(file, unit, 1);
    for (size_t i = 0; i < n; i++) {
        TlChannel *channel = &recording->channels[i];
        channel->rate_hz = rate_hz > 0 ? rate_hz : 0;
        if (last_label != NULL && extra_label == NULL && !tl_mat_is_numeric(labels))
            channel->label = tl_mat_text(file, labels, i);
        if (!tl_mat_is_numeric(unit))
            channel->unit = tl_mat_text(file, unit, second_unit != NULL ? i : 0);
    }
}

static bool open_matrix(TlRecording *recording, const TlMatFile *file, GError **error)
{
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_array_set_clear_func(candidates, clear_candidate);
    for (size_t i = 0; i < file->variables->len; i++) {
        matvar_t *variable = file->variables->pdata[i];
        /* The nameless variable is MATLAB's own store of objects. */
        if (variable->name != NULL && *variable->name != '\0')
            collect(candidates, variable, NULL, variable->name, 0);
    }
    const Candidate *chosen = choose(recording, candidates, error);
    if (chosen == NULL)
        return false;
    recording->format = "MAT";
    const size_t *dims = chosen->array->dims;
    if (!tl_reader_set_channels(recording, (int64_t)MIN(dims[0], dims[1]), error))
        return false;
    describe_channels(recording, file, chosen->parent);
    return tl_mat_load_samples(file, chosen->array, recording, dims[0] < dims[1], error);
}

static bool open_mat(TlRecording *recording, const TlProbe *probe, GError **error)
{
    g_autoptr(TlMatFile) file = tl_mat_file_open(probe, error);
    matvar_t *dataset = NULL;
    if (file != NULL && tl_eeglab_find(file, &dataset))
        return tl_eeglab_open(recording, file, dataset, error);
    return file != NULL && open_matrix(recording, file, error);
}

const TlReader tl_mat_reader = {sniff, open_mat, tl_reader_read_layouts};

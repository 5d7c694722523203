/* Pairs a recording's electrodes as a montage asks, then orders and hides the traces. */
#include "tl-montage.h"

#include "tl-electrodes.h"
#include "tl-text.h"

#define KEY_SHIFT 24
#define MAX_CHAIN 5
#define N_CHAINS 5
#define FIRST_OTHER_CHAIN N_CHAINS

typedef const char *const Chains[N_CHAINS][MAX_CHAIN];

/* Left before right and front before back; the temporal chains come first. */
static Chains longitudinal = {{"Fp1", "F7", "T7", "P7", "O1"},
                              {"Fp2", "F8", "T8", "P8", "O2"},
                              {"Fp1", "F3", "C3", "P3", "O1"},
                              {"Fp2", "F4", "C4", "P4", "O2"},
                              {"Fz", "Cz", "Pz"}};
static Chains transverse = {{"F7", "Fp1", "Fp2", "F8"},
                            {"F7", "F3", "Fz", "F4", "F8"},
                            {"T7", "C3", "Cz", "C4", "T8"},
                            {"P7", "P3", "Pz", "P4", "P8"},
                            {"P7", "O1", "O2", "P8"}};

typedef struct {
    const TlRecording *recording;
    const TlMontageSetup *setup;
    TlMontage *montage;
    const char **electrodes; /* of each channel; NULL where it names none */
} Builder;

static bool is_bad(const Builder *builder, int64_t channel)
{
    return tl_keys_find(builder->setup->bad, channel) >= 0;
}

/* By the very label first, as two channels can name one electrode. -1 if there is none. */
static int32_t find_channel(const Builder *builder, const char *label)
{
    const char *electrode = tl_electrode_name(label);
    int32_t found = -1;
    for (size_t i = 0; i < builder->recording->n_channels; i++) {
        const TlChannel *channel = &builder->recording->channels[i];
        if (channel->usable && g_ascii_strcasecmp(channel->label, label) == 0)
            return (int32_t)i;
        if (channel->usable && found < 0 && electrode != NULL &&
            builder->electrodes[i] == electrode)
            found = (int32_t)i;
    }
    return found;
}

static bool can_subtract(const Builder *builder, size_t first, size_t second)
{
    const TlChannel *a = &builder->recording->channels[first];
    const TlChannel *b = &builder->recording->channels[second];
    return a->rate_hz == b->rate_hz &&
           ((a->microvolts_per_unit > 0 && b->microvolts_per_unit > 0) ||
            g_str_equal(a->unit, b->unit));
}

static bool is_ear(const char *electrode)
{
    return electrode != NULL && tl_text_is_one_of(electrode, "A1|A2|M1|M2");
}

/* "Fp1-F7" and the like. */
static bool is_bipolar(const Builder *builder, size_t channel)
{
    const char *dash = strrchr(builder->recording->channels[channel].label, '-');
    return builder->electrodes[channel] == NULL && dash != NULL &&
           tl_electrode_name(dash + 1) != NULL;
}

/* Where most EEG channels name an electrode, the rest are eye leads, photic markers and so on. */
static GArray *list_scalp(const Builder *builder)
{
    const TlRecording *recording = builder->recording;
    GArray *named = g_array_new(FALSE, FALSE, sizeof(size_t));
    GArray *all = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < recording->n_channels; i++) {
        if (recording->channels[i].kind != TL_CHANNEL_EEG || !recording->channels[i].usable ||
            is_bipolar(builder, i))
            continue;
        g_array_append_val(all, i);
        if (builder->electrodes[i] != NULL && !is_ear(builder->electrodes[i]))
            g_array_append_val(named, i);
    }
    const bool mostly_named = 2 * named->len >= all->len;
    g_array_unref(mostly_named ? all : named);
    return mostly_named ? named : all;
}

static void add_to_pool(const Builder *builder, GArray *pool, size_t channel)
{
    if (!is_bad(builder, (int64_t)channel) &&
        (pool->len == 0 || can_subtract(builder, channel, g_array_index(pool, size_t, 0))))
        g_array_append_val(pool, channel);
}

static void fill_pools(const Builder *builder, const GArray *scalp)
{
    static const char *const ears[][2] = {{"A1", "A2"}, {"M1", "M2"}};
    TlMontage *montage = builder->montage;
    size_t n_named = 0;
    for (guint i = 0; i < scalp->len; i++) {
        add_to_pool(builder, montage->average, g_array_index(scalp, size_t, i));
        n_named += builder->electrodes[g_array_index(scalp, size_t, i)] != NULL;
    }
    if (montage->average->len < 2)
        g_array_set_size(montage->average, 0);
    /* On a cap numbered A1 to A32, the first two are no ears. */
    for (size_t i = 0; i < 2 && montage->ears->len == 0 && n_named == scalp->len; i++) {
        const int32_t left = find_channel(builder, ears[i][0]);
        const int32_t right = find_channel(builder, ears[i][1]);
        if (left >= 0 && right >= 0) {
            add_to_pool(builder, montage->ears, (size_t)left);
            add_to_pool(builder, montage->ears, (size_t)right);
        }
    }
}

/* "T3" of "EEG T3-Ref": the electrode, by the old name where the file uses that. */
static const char *short_name(const Builder *builder, int32_t channel)
{
    static const char *const old_names[] = {"T3", "T4", "T5", "T6"};
    const char *label = builder->recording->channels[channel].label;
    if (builder->electrodes[channel] == NULL)
        return label;
    g_autofree char *capitals = g_ascii_strup(label, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(old_names); i++)
        if (strstr(capitals, old_names[i]) != NULL &&
            tl_electrode_name(old_names[i]) == builder->electrodes[channel])
            return old_names[i];
    return builder->electrodes[channel];
}

static char *make_label(const Builder *builder, int32_t channel, int32_t reference)
{
    if (reference == TL_NO_REFERENCE)
        return g_strdup(builder->recording->channels[channel].label);
    /* Translators: short names of the average and the linked-ears reference, as in "Fp1–Avg". */
    const char *pool = reference == TL_AVERAGE_REFERENCE ? _("Avg") : _("Ears");
    return g_strconcat(short_name(builder, channel), "–",
                       reference >= 0 ? short_name(builder, reference) : pool, NULL);
}

/* False if the recording cannot make it. */
static bool add_trace(const Builder *builder, int32_t channel, int32_t reference, int32_t chain)
{
    TlMontage *montage = builder->montage;
    const GArray *pool = reference == TL_AVERAGE_REFERENCE ? montage->average : montage->ears;
    const bool pooled = reference < TL_NO_REFERENCE;
    if (channel < 0 || channel == reference || (pooled && pool->len == 0))
        return false;
    if (reference != TL_NO_REFERENCE &&
        !can_subtract(builder, (size_t)channel,
                      pooled ? g_array_index(pool, size_t, 0) : (size_t)reference))
        return false;
    const bool distinct = reference >= 0 || (pooled && montage->kind == TL_MONTAGE_SAVED);
    const int64_t key = channel + (distinct ? (int64_t)(reference + 4) << KEY_SHIFT : 0);
    for (guint i = 0; montage->kind == TL_MONTAGE_SAVED && i < montage->shown->len; i++)
        if (g_array_index(montage->shown, TlTrace, i).key == key)
            return false;
    g_autofree char *label = make_label(builder, channel, reference);
    const TlTrace trace = {
        channel, reference, g_string_chunk_insert(montage->texts, label),
        key,     chain,     is_bad(builder, channel) || is_bad(builder, reference)};
    g_array_append_val(montage->shown, trace);
    return true;
}

static void add_chains(const Builder *builder, Chains chains)
{
    for (int32_t chain = 0; chain < N_CHAINS; chain++) {
        for (size_t i = 1; i < MAX_CHAIN && chains[chain][i] != NULL; i++) {
            const int32_t reference = find_channel(builder, chains[chain][i]);
            if (reference >= 0)
                add_trace(builder, find_channel(builder, chains[chain][i - 1]), reference, chain);
        }
    }
}

static void add_saved(const Builder *builder, const TlSavedMontage *saved)
{
    for (guint i = 0; saved != NULL && i < saved->channels->len; i++) {
        const char *label = saved->references->pdata[i];
        int32_t reference = find_channel(builder, label);
        if (g_str_equal(label, TL_SAVED_AVERAGE))
            reference = TL_AVERAGE_REFERENCE;
        else if (g_str_equal(label, TL_SAVED_EARS))
            reference = TL_EARS_REFERENCE;
        else if (*label != '\0' && reference < 0)
            continue;
        add_trace(builder, find_channel(builder, saved->channels->pdata[i]), reference, 0);
    }
}

static void add_traces(const Builder *builder, const GArray *scalp, const TlSavedMontage *saved)
{
    const TlMontage *montage = builder->montage;
    const TlMontageKind kind = montage->kind;
    if (kind == TL_MONTAGE_SAVED) {
        add_saved(builder, saved);
        return;
    }
    if (kind == TL_MONTAGE_LONGITUDINAL || kind == TL_MONTAGE_TRANSVERSE)
        add_chains(builder, kind == TL_MONTAGE_LONGITUDINAL ? longitudinal : transverse);
    for (guint i = 0; (kind == TL_MONTAGE_AVERAGE || kind == TL_MONTAGE_EARS) && i < scalp->len;
         i++)
        add_trace(builder, (int32_t)g_array_index(scalp, size_t, i),
                  kind == TL_MONTAGE_EARS ? TL_EARS_REFERENCE : TL_AVERAGE_REFERENCE, 0);
    if (kind != TL_MONTAGE_RECORDED && montage->shown->len == 0)
        return;
    /* What is no electrode, such as the ECG, follows as recorded. */
    for (size_t i = 0, next = 0; i < builder->recording->n_channels; i++) {
        const bool on_scalp = next < scalp->len && g_array_index(scalp, size_t, next) == i;
        next += on_scalp;
        if (kind == TL_MONTAGE_RECORDED || (!on_scalp && builder->electrodes[i] == NULL))
            add_trace(builder, (int32_t)i, TL_NO_REFERENCE,
                      kind == TL_MONTAGE_RECORDED ? 0 : FIRST_OTHER_CHAIN);
    }
}

/* With no trace if it does not fit. */
static TlMontage *build(const TlRecording *recording, const TlMontageSetup *setup,
                        TlMontageKind kind, const TlSavedMontage *saved)
{
    TlMontage *montage = g_atomic_rc_box_new(TlMontage);
    *montage = (TlMontage){kind,
                           tl_montage_kind_title(kind),
                           g_array_new(FALSE, FALSE, sizeof(TlTrace)),
                           g_array_new(FALSE, FALSE, sizeof(TlTrace)),
                           g_array_new(FALSE, FALSE, sizeof(size_t)),
                           g_array_new(FALSE, FALSE, sizeof(size_t)),
                           g_string_chunk_new(256)};
    if (kind == TL_MONTAGE_SAVED && saved != NULL)
        montage->title = g_string_chunk_insert(montage->texts, saved->name);
    g_autofree const char **electrodes = g_new0(const char *, recording->n_channels + 1);
    for (size_t i = 0; kind != TL_MONTAGE_RECORDED && i < recording->n_channels; i++)
        electrodes[i] = tl_electrode_name(recording->channels[i].label);
    const Builder builder = {recording, setup, montage, electrodes};
    g_autoptr(GArray) scalp = list_scalp(&builder);
    fill_pools(&builder, scalp);
    add_traces(&builder, scalp, saved);
    return montage;
}

/* Traces that the order does not name come last; the sort is stable. */
static int compare_places(const void *a, const void *b, void *order)
{
    const uint64_t left = (uint64_t)tl_keys_find(order, ((const TlTrace *)a)->key);
    const uint64_t right = (uint64_t)tl_keys_find(order, ((const TlTrace *)b)->key);
    return (left > right) - (left < right);
}

TlMontage *tl_montage_new(const TlRecording *recording, const TlMontageSetup *setup)
{
    TlMontage *montage = build(recording, setup, setup->kind, setup->saved);
    if (montage->shown->len == 0) {
        tl_montage_unref(montage);
        montage = build(recording, setup, TL_MONTAGE_RECORDED, NULL);
    }
    g_array_sort_with_data(montage->shown, compare_places, setup->orders[montage->kind]);
    for (guint i = montage->shown->len; i-- > 0 && montage->shown->len > 1;) {
        const TlTrace trace = g_array_index(montage->shown, TlTrace, i);
        if (tl_keys_find(setup->hidden, trace.key) >= 0) {
            g_array_prepend_val(montage->hidden, trace);
            g_array_remove_index(montage->shown, i);
        }
    }
    return montage;
}

bool tl_montage_fits(const TlRecording *recording, const TlMontageSetup *setup, TlMontageKind kind,
                     const TlSavedMontage *saved)
{
    g_autoptr(TlMontage) montage = build(recording, setup, kind, saved);
    return montage->shown->len > 0;
}

static void clear_montage(void *data)
{
    TlMontage *montage = data;
    g_array_unref(montage->shown);
    g_array_unref(montage->hidden);
    g_array_unref(montage->average);
    g_array_unref(montage->ears);
    g_string_chunk_free(montage->texts);
}

TlMontage *tl_montage_ref(TlMontage *montage)
{
    return g_atomic_rc_box_acquire(montage);
}

void tl_montage_unref(TlMontage *montage)
{
    g_atomic_rc_box_release_full(montage, clear_montage);
}

TlSavedMontage *tl_montage_to_saved(const TlMontage *montage, const TlRecording *recording)
{
    static const char *const pools[] = {"", TL_SAVED_AVERAGE, TL_SAVED_EARS};
    TlSavedMontage *saved = tl_saved_montage_new("");
    for (guint i = 0; i < MIN(montage->shown->len, TL_MAX_SAVED_TRACES); i++) {
        const TlTrace *trace = &g_array_index(montage->shown, TlTrace, i);
        tl_saved_montage_add(saved, recording->channels[trace->channel].label,
                             trace->reference >= 0 ? recording->channels[trace->reference].label
                                                   : pools[TL_NO_REFERENCE - trace->reference]);
    }
    return saved;
}

void tl_montage_move(const TlMontage *montage, size_t from_row, size_t to_row,
                     TlMontageSetup *setup)
{
    GArray *order = g_array_set_size(setup->orders[montage->kind], 0);
    for (guint i = 0; i < montage->shown->len; i++)
        if (i != from_row)
            g_array_append_val(order, g_array_index(montage->shown, TlTrace, i).key);
    g_array_insert_val(order, (guint)to_row, g_array_index(montage->shown, TlTrace, from_row).key);
}

size_t tl_montage_count(const TlMontage *montage, const TlRecording *recording)
{
    return montage != NULL ? montage->shown->len : recording->n_channels;
}

TlTrace tl_montage_trace(const TlMontage *montage, const TlRecording *recording, size_t row)
{
    if (montage != NULL)
        return g_array_index(montage->shown, TlTrace, row);
    return (TlTrace){(int32_t)row, TL_NO_REFERENCE, recording->channels[row].label, (int64_t)row};
}

int64_t tl_montage_find(const TlMontage *montage, int32_t channel, size_t hint)
{
    if (montage == NULL || channel < 0)
        return channel;
    const TlTrace *traces = (const void *)montage->shown->data;
    if (hint < montage->shown->len && traces[hint].channel == channel)
        return (int64_t)hint;
    int64_t ending = -1;
    for (guint i = 0; i < montage->shown->len; i++) {
        if (traces[i].channel == channel)
            return i;
        if (traces[i].reference == channel && ending < 0)
            ending = i;
    }
    return ending;
}

/* A reviewer's remarks as a value that is cheap to copy. */
#include "tl-remarks.h"

#include <math.h>

static GHashTable *new_opinions(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

TlRemarks *tl_remarks_new(void)
{
    TlRemarks *remarks = g_new(TlRemarks, 1);
    *remarks = (TlRemarks){{g_strdup(""), g_strdup("")}, tl_annotations_new(), new_opinions()};
    return remarks;
}

static char *share(char *state)
{
    return state != NULL ? g_ref_string_acquire(state) : NULL;
}

TlRemarks *tl_remarks_copy(const TlRemarks *remarks)
{
    TlRemarks *copy = g_new(TlRemarks, 1);
    for (size_t kind = 0; kind < TL_N_TEXTS; kind++)
        copy->texts[kind] = g_strdup(remarks->texts[kind]);
    copy->annotations = g_ptr_array_ref(remarks->annotations);
    copy->opinions = g_hash_table_ref(remarks->opinions);
    for (size_t kind = 0; kind < TL_N_STATES; kind++)
        copy->states[kind] = share(remarks->states[kind]);
    return copy;
}

void tl_remarks_free(TlRemarks *remarks)
{
    if (remarks == NULL)
        return;
    for (size_t kind = 0; kind < TL_N_TEXTS; kind++)
        g_free(remarks->texts[kind]);
    g_ptr_array_unref(remarks->annotations);
    g_hash_table_unref(remarks->opinions);
    for (size_t kind = 0; kind < TL_N_STATES; kind++)
        g_clear_pointer(&remarks->states[kind], g_ref_string_release);
    g_free(remarks);
}

bool tl_remarks_set_state(TlRemarks *remarks, TlStateKind kind, const char *text)
{
    if (g_strcmp0(remarks->states[kind], text) == 0)
        return false;
    g_clear_pointer(&remarks->states[kind], g_ref_string_release);
    remarks->states[kind] = text != NULL ? g_ref_string_new(text) : NULL;
    return true;
}

/* Keys are stored, so their form is part of the database's format. */
char *tl_finding_key(const TlAnalysis *analysis, const TlExplanation *explanation,
                     const TlFinding *finding)
{
    const TlMethod *method = &explanation->method;
    const long long start_ms = llround(analysis->plan->segments[finding->segment].start_s * 1000);
    return g_strdup_printf("%s/%s/%s/%s/%zu/%lld/%d/%d/%d", analysis->model->hash,
                           tl_method_name(method->kind), method->layer, method->rules,
                           explanation->class_index, start_ms, finding->channel, finding->partner,
                           (int)finding->band);
}

TlOpinion tl_remarks_get_opinion(const TlRemarks *remarks, const TlAnalysis *analysis,
                                 const TlExplanation *explanation, const TlFinding *finding)
{
    g_autofree char *key = tl_finding_key(analysis, explanation, finding);
    return (TlOpinion)GPOINTER_TO_INT(g_hash_table_lookup(remarks->opinions, key));
}

static void copy_opinion(void *key, void *opinion, void *opinions)
{
    g_hash_table_insert(opinions, g_strdup(key), opinion);
}

static char *merge_texts(const char *kept, const char *added)
{
    if (strstr(kept, added) != NULL)
        return g_strdup(kept);
    return strstr(added, kept) != NULL ? g_strdup(added) : g_strconcat(kept, "\n\n", added, NULL);
}

TlRemarks *tl_remarks_merge(const TlRemarks *kept, const TlRemarks *added)
{
    TlRemarks *merged = g_new(TlRemarks, 1);
    for (size_t kind = 0; kind < TL_N_TEXTS; kind++)
        merged->texts[kind] = merge_texts(kept->texts[kind], added->texts[kind]);
    merged->annotations = tl_annotations_union(kept->annotations, added->annotations);
    merged->opinions = new_opinions();
    g_hash_table_foreach(added->opinions, copy_opinion, merged->opinions);
    g_hash_table_foreach(kept->opinions, copy_opinion, merged->opinions);
    for (size_t kind = 0; kind < TL_N_STATES; kind++)
        merged->states[kind] = share((kept->states[kind] != NULL ? kept : added)->states[kind]);
    return merged;
}

void tl_remarks_set_opinion(TlRemarks *remarks, const char *key, TlOpinion opinion)
{
    g_autoptr(GHashTable) previous = remarks->opinions;
    remarks->opinions = new_opinions();
    g_hash_table_foreach(previous, copy_opinion, remarks->opinions);
    if (opinion == TL_OPINION_NONE)
        g_hash_table_remove(remarks->opinions, key);
    else
        g_hash_table_insert(remarks->opinions, g_strdup(key), GINT_TO_POINTER(opinion));
}

const char *tl_opinion_title(TlOpinion opinion)
{
    if (opinion == TL_OPINION_NONE)
        return NULL;
    return opinion == TL_OPINION_AGREE ? _("Reviewer agrees") : _("Reviewer disagrees");
}

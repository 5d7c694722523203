/* Folds are dealt from the seed and the list of people, so equal lists give equal folds. */
#include "tl-comparison.h"

#include <glib/gstdio.h>

/* Sets `shared` for the people whom every dataset has, and names those whom only some have. */
static size_t find_shared(const GPtrArray *datasets, bool *shared, JsonArray *left_out)
{
    const TlCohort *cohort = ((const TlDataset *)datasets->pdata[0])->cohort;
    g_autofree size_t *counts = g_new0(size_t, cohort->n_people);
    for (size_t d = 0; d < datasets->len; d++) {
        const TlDataset *dataset = datasets->pdata[d];
        for (size_t i = 0; i < dataset->n_people; i++)
            counts[dataset->people[i]]++;
    }
    size_t n_shared = 0;
    for (size_t person = 0; person < cohort->n_people; person++) {
        shared[person] = counts[person] == datasets->len;
        n_shared += shared[person];
        if (counts[person] > 0 && !shared[person])
            json_array_add_string_element(left_out, cohort->people[person].name);
    }
    return n_shared;
}

JsonObject *tl_comparison_run(const GPtrArray *datasets, const TlStudy *study, const TlWatch *watch,
                              GError **error)
{
    const TlCohort *cohort = ((const TlDataset *)datasets->pdata[0])->cohort;
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_string(json, "split", tl_split_name(study->split));
    g_autofree bool *shared = g_new(bool, cohort->n_people);
    const size_t n_shared = find_shared(datasets, shared, tl_json_add_array(json, "left_out"));
    if (n_shared == 0)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: no one has a recording that all these recipes can use"),
                            cohort->path);

    /* Every recipe's folds stay on disk until the last is done, so that the whole resumes. */
    g_autoptr(GPtrArray) spent = g_ptr_array_new_with_free_func(g_free);
    TlStudy each = *study;
    each.spent_folds = spent;
    JsonArray *results = tl_json_add_array(json, "recipes");
    for (size_t d = 0; d < datasets->len; d++) {
        TlDataset *whole = datasets->pdata[d];
        each.stage_lead = whole->recipe->name;
        TlProgressPart part;
        const TlWatch share = tl_watch_part(&part, watch, (double)d / datasets->len,
                                            (double)(d + 1) / datasets->len, NULL);
        const TlProgress quiet = {.cancellable = watch->progress.cancellable};
        g_autoptr(TlDataset) dataset =
            whole->n_people == n_shared
                ? tl_dataset_ref(whole)
                : tl_dataset_restrict(whole, shared, watch->n_threads, &quiet, error);
        JsonObject *result = dataset != NULL ? tl_study_run(dataset, &each, &share, error) : NULL;
        if (result == NULL)
            return NULL;
        json_array_add_object_element(results, result);
    }
    for (size_t i = 0; i < spent->len; i++)
        g_unlink(spent->pdata[i]);
    return g_steal_pointer(&json);
}

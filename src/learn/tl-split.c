/* Deals segments, people, groups or pairs into folds. */
#include "tl-split.h"

#include "tl-random.h"

#define DEFAULT_FOLDS 5
#define MAX_PAIRS 1000000
#define SET_ASIDE SIZE_MAX

static const struct {
    const char *name;
    const char *title;
} kinds[TL_N_SPLITS] = {
    {"person", N_("By person")},
    {"segment", N_("By segment (optimistic)")},
    {"group", N_("By group")},
    {"pair", N_("Leave a pair out")},
};

const char *tl_split_name(TlSplitKind kind)
{
    return kinds[kind].name;
}

const char *tl_split_title(TlSplitKind kind)
{
    return _(kinds[kind].title);
}

bool tl_split_parse(const char *name, TlSplitKind *kind, GError **error)
{
    for (*kind = 0; *kind < TL_N_SPLITS; ++*kind)
        if (strcmp(name, kinds[*kind].name) == 0)
            return true;
    return tl_fail(error, TL_ERROR_USAGE,
                   _("the split must be segment, person, group or pair, not “%s”"), name);
}

/* The people of a class, or for a split by segment its training samples. */
static GArray *members_of(const TlSplit *split, const TlTask *task, size_t label)
{
    const TlDataset *dataset = split->dataset;
    GArray *members = g_array_new(FALSE, FALSE, sizeof(size_t));
    if (split->kind == TL_SPLIT_SEGMENT) {
        for (size_t i = 0; i < dataset->n_samples; i++)
            if (dataset->samples[i].in_training &&
                task->labels[dataset->samples[i].person] == label)
                g_array_append_val(members, i);
    } else {
        for (size_t i = 0; i < dataset->n_people; i++)
            if (task->labels[dataset->people[i]] == label)
                g_array_append_val(members, dataset->people[i]);
    }
    return members;
}

static bool deal(TlSplit *split, const TlTask *task, size_t n_folds, TlRandom *random,
                 GError **error)
{
    const TlDataset *dataset = split->dataset;
    const bool by_segment = split->kind == TL_SPLIT_SEGMENT;
    split->n_folds = n_folds > 0
                         ? n_folds
                         : MIN(DEFAULT_FOLDS, by_segment ? dataset->n_samples : dataset->n_people);
    split->folds = g_new0(size_t, by_segment ? dataset->n_samples : dataset->cohort->n_people);
    size_t n_dealt = 0;
    for (size_t label = 0; label < task->n_classes; label++) {
        g_autoptr(GArray) members = members_of(split, task, label);
        size_t *items = (void *)members->data;
        tl_random_shuffle(random, items, members->len);
        for (size_t i = 0; i < members->len; i++)
            split->folds[items[i]] = n_dealt++ % split->n_folds;
    }
    if (split->n_folds < 2 || split->n_folds > n_dealt)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: this split allows 2 to %zu folds, not %zu"),
                       dataset->cohort->path, n_dealt, split->n_folds);
    return true;
}

static bool split_by_group(TlSplit *split, GError **error)
{
    const TlDataset *dataset = split->dataset;
    const TlCohort *cohort = dataset->cohort;
    split->folds = g_new0(size_t, cohort->n_people);
    split->groups = g_new0(size_t, cohort->n_groups);
    for (size_t group = 0; group < cohort->n_groups; group++) {
        bool used = false;
        for (size_t i = 0; i < dataset->n_people; i++)
            if (cohort->people[dataset->people[i]].group == (int32_t)group) {
                split->folds[dataset->people[i]] = split->n_folds;
                used = true;
            }
        if (used)
            split->groups[split->n_folds++] = group;
    }
    for (size_t i = 0; i < dataset->n_people && cohort->n_groups > 0; i++)
        if (cohort->people[dataset->people[i]].group < 0)
            return tl_fail(error, TL_ERROR_MISMATCH, _("%s: “%s” is not in exactly one group"),
                           cohort->path, cohort->people[dataset->people[i]].name);
    return split->n_folds >= 2 ||
           tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s: a “group” column with two or more groups is needed"), cohort->path);
}

/* Pair i joins a's member i mod n_a with b's, shifted once more each round, so that the first few
 * pairs already cover everyone evenly. */
static bool split_by_pair(TlSplit *split, const TlTask *task, size_t n_folds, TlRandom *random,
                          GError **error)
{
    const char *path = split->dataset->cohort->path;
    if (task->n_classes != 2)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: leaving pairs out needs exactly two classes"), path);
    g_autoptr(GArray) first = members_of(split, task, 0);
    g_autoptr(GArray) second = members_of(split, task, 1);
    const GArray *a = first->len >= second->len ? first : second;
    const GArray *b = a == first ? second : first;
    tl_random_shuffle(random, (void *)a->data, a->len);
    tl_random_shuffle(random, (void *)b->data, b->len);
    const size_t n_pairs = (size_t)a->len * b->len;
    split->n_folds = n_folds > 0 ? MIN(n_folds, n_pairs) : n_pairs;
    if (split->n_folds == 0 || split->n_folds > MAX_PAIRS)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s: this split allows 1 to %d pairs, not %zu"),
                       path, MAX_PAIRS, split->n_folds);
    split->folds = g_new(size_t, 2 * split->n_folds);
    for (size_t i = 0; i < split->n_folds; i++) {
        split->folds[2 * i] = g_array_index(a, size_t, i % a->len);
        split->folds[2 * i + 1] = g_array_index(b, size_t, (i % a->len + i / a->len) % b->len);
    }
    return true;
}

TlSplit *tl_split_new(const TlDataset *dataset, const TlTask *task, TlSplitKind kind,
                      size_t n_folds, uint64_t seed, GError **error)
{
    g_autoptr(TlSplit) split = g_new0(TlSplit, 1);
    split->dataset = dataset;
    split->kind = kind;
    TlRandom random = tl_random_stream(seed, 3);
    const bool done = kind == TL_SPLIT_GROUP  ? split_by_group(split, error)
                      : kind == TL_SPLIT_PAIR ? split_by_pair(split, task, n_folds, &random, error)
                                              : deal(split, task, n_folds, &random, error);
    return done ? g_steal_pointer(&split) : NULL;
}

bool tl_split_set_aside(TlSplit *split, size_t fold, GError **error)
{
    const TlDataset *dataset = split->dataset;
    if (split->kind == TL_SPLIT_PAIR)
        return tl_fail(error, TL_ERROR_USAGE,
                       _("pairs share their people, so none can be set aside"));
    if (fold >= split->n_folds)
        return tl_fail(error, TL_ERROR_USAGE, _("the folds are numbered 0 to %zu"),
                       split->n_folds - 1);
    if (split->n_folds < 3)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: setting a fold aside needs three or more folds"),
                       dataset->cohort->path);
    split->aside = tl_split_fold_name(split, fold);
    split->n_before_aside = fold;
    split->n_folds--;
    const size_t n_members =
        split->kind == TL_SPLIT_SEGMENT ? dataset->n_samples : dataset->cohort->n_people;
    for (size_t i = 0; i < n_members; i++)
        split->folds[i] =
            split->folds[i] == fold ? SET_ASIDE : split->folds[i] - (split->folds[i] > fold);
    for (size_t i = fold; split->groups != NULL && i < split->n_folds; i++)
        split->groups[i] = split->groups[i + 1];
    return true;
}

void tl_split_free(TlSplit *split)
{
    if (split == NULL)
        return;
    g_free(split->folds);
    g_free(split->groups);
    g_free(split->aside);
    g_free(split);
}

static bool is_in_fold(const TlSplit *split, size_t fold, size_t index)
{
    const TlSample *sample = &split->dataset->samples[index];
    if (split->kind == TL_SPLIT_SEGMENT)
        return sample->in_training && split->folds[index] == fold;
    if (split->kind == TL_SPLIT_PAIR)
        return sample->person == split->folds[2 * fold] ||
               sample->person == split->folds[2 * fold + 1];
    return split->folds[sample->person] == fold;
}

GArray *tl_split_training(const TlSplit *split, size_t fold)
{
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < split->dataset->n_samples; i++)
        if (split->dataset->samples[i].in_training && !is_in_fold(split, fold, i) &&
            (split->aside == NULL || !is_in_fold(split, SET_ASIDE, i)))
            g_array_append_val(samples, i);
    return samples;
}

GArray *tl_split_test(const TlSplit *split, size_t fold)
{
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < split->dataset->n_samples; i++)
        if (is_in_fold(split, fold, i))
            g_array_append_val(samples, i);
    return samples;
}

char *tl_split_fold_name(const TlSplit *split, size_t fold)
{
    const TlCohort *cohort = split->dataset->cohort;
    if (split->kind == TL_SPLIT_GROUP)
        return g_strdup(cohort->groups[split->groups[fold]]);
    if (split->kind == TL_SPLIT_PAIR)
        return g_strconcat(cohort->people[split->folds[2 * fold]].name, " + ",
                           cohort->people[split->folds[2 * fold + 1]].name, NULL);
    return g_strdup_printf("%zu", fold + (split->aside != NULL && fold >= split->n_before_aside));
}

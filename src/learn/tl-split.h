/* Divides a dataset into folds. */
#pragma once

#include "tl-fit.h"

typedef enum {
    TL_SPLIT_PERSON,
    TL_SPLIT_SEGMENT, /* optimistic: the same people are on both sides */
    TL_SPLIT_GROUP,   /* each group in turn is the test */
    TL_SPLIT_PAIR,    /* each pairing of one person from each of two classes is the test */
    TL_N_SPLITS,
} TlSplitKind;

const char *tl_split_name(TlSplitKind kind);
const char *tl_split_title(TlSplitKind kind);
bool tl_split_parse(const char *name, TlSplitKind *kind, GError **error);

typedef struct {
    const TlDataset *dataset;
    TlSplitKind kind;
    size_t n_folds;
    size_t *folds;  /* of each sample, of each person, or the two people of each pair */
    size_t *groups; /* the group that each fold tests */
    char *aside;    /* the name of the fold that is set aside, or NULL */
    size_t n_before_aside;
} TlSplit;

/* Folds are stratified by class. `n_folds` may be 0: 5, or for pairs all of them. Groups ignore it.
 * The dataset must outlive the split. */
TlSplit *tl_split_new(const TlDataset *dataset, const TlTask *task, TlSplitKind kind,
                      size_t n_folds, uint64_t seed, GError **error);
/* Takes a fold out of the split, so that it is neither trained on nor tested. The others keep their
 * members and names, and are counted anew from 0. */
bool tl_split_set_aside(TlSplit *split, size_t fold, GError **error);
void tl_split_free(TlSplit *split);

/* Samples, as size_t. A held-out person is tested on all their segments, as a user's would be. */
GArray *tl_split_training(const TlSplit *split, size_t fold);
GArray *tl_split_test(const TlSplit *split, size_t fold);
char *tl_split_fold_name(const TlSplit *split, size_t fold);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSplit, tl_split_free)

/* Labelled vectors in memory: what the classical learners are fitted on. */
#pragma once

#include "tl-base.h"

typedef struct {
    size_t label;
    size_t person;
    double weight;
} TlCase;

typedef struct {
    size_t n_rows;
    size_t n_columns;
    size_t n_classes;
    float *values; /* row after row */
    TlCase *cases; /* one for each row */
} TlVectors;

/* Zeroed. */
TlVectors *tl_vectors_new(size_t n_rows, size_t n_columns, size_t n_classes);
/* The cases of `table` with zeroed values of another width. */
TlVectors *tl_vectors_new_like(const TlVectors *table, size_t n_columns);
TlVectors *tl_vectors_select(const TlVectors *table, const size_t *rows, size_t n_rows);
void tl_vectors_free(TlVectors *table);

static inline float *tl_vectors_row(const TlVectors *table, size_t row)
{
    return table->values + row * table->n_columns;
}

/* The squared length of each row. */
float *tl_vectors_squares(const TlVectors *table);

/* Scales the weights to a mean of 1; with `by_class`, so that every class weighs the same too. */
void tl_vectors_weigh(TlVectors *table, bool by_class);

/* How classes of unequal size are evened out. */
typedef struct {
    size_t smote_neighbours; /* 0 for no SMOTE */
    bool class_weights;
} TlBalance;

/* The rows of `table`, weighed, and after them SMOTE's: each lies between a row and one of its
 * nearest of the same class, and has that row's case. They bring every class to the largest's size.
 */
TlVectors *tl_vectors_balance(const TlVectors *table, TlBalance balance, uint64_t seed,
                              GCancellable *cancellable, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlVectors, tl_vectors_free)

/* SMOTE (Chawla et al., 2002), with neighbours found by brute force. */
#include "tl-matmul.h"
#include "tl-model-info.h"
#include "tl-random.h"
#include "tl-vectors.h"

#include <math.h>

/* So many rows' distances come from one matrix product. */
#define BLOCK 64

/* The row that is `rank` places from the nearest. `products` are each row's with the origin, and
 * |a - b|² is |b|² - 2 a·b but for a term that all rows share. Overwrites `products`. */
static size_t find_neighbour(float *products, const float *squares, size_t count, size_t origin,
                             size_t rank)
{
    for (size_t i = 0; i < count; i++)
        products[i] = i == origin ? INFINITY : squares[i] - 2 * products[i];
    size_t nearest = origin;
    for (size_t passed = 0; passed <= rank; passed++) {
        products[nearest] = INFINITY;
        for (size_t i = 0; i < count; i++)
            if (products[i] < products[nearest])
                nearest = i;
    }
    return nearest;
}

/* Fills up to BLOCK rows of `balanced` from `at` on. A class of one row can only be repeated. */
static void synthesise(const TlVectors *own, const float *squares, size_t n_neighbours,
                       TlRandom *random, TlVectors *balanced, size_t at, size_t count)
{
    const size_t width = own->n_columns;
    const size_t n_choices = CLAMP(own->n_rows - 1, 1, n_neighbours);
    size_t origins[BLOCK];
    for (size_t i = 0; i < count; i++) {
        origins[i] = tl_random_below(random, own->n_rows);
        memcpy(tl_vectors_row(balanced, at + i), tl_vectors_row(own, origins[i]),
               width * sizeof(float));
        balanced->cases[at + i] = own->cases[origins[i]];
    }
    g_autofree float *products = g_new(float, BLOCK * own->n_rows);
    tl_matmul(false, true, count, own->n_rows, width, tl_vectors_row(balanced, at), width,
              own->values, width, 0, products, own->n_rows);
    for (size_t i = 0; i < count; i++) {
        const float *neighbour =
            tl_vectors_row(own, find_neighbour(products + i * own->n_rows, squares, own->n_rows,
                                               origins[i], tl_random_below(random, n_choices)));
        const float share = (float)tl_random_uniform(random);
        float *row = tl_vectors_row(balanced, at + i);
        for (size_t j = 0; j < width; j++)
            row[j] += share * (neighbour[j] - row[j]);
    }
}

static TlVectors *select_class(const TlVectors *table, size_t label)
{
    g_autofree size_t *rows = g_new(size_t, table->n_rows);
    size_t count = 0;
    for (size_t i = 0; i < table->n_rows; i++)
        if (table->cases[i].label == label)
            rows[count++] = i;
    return tl_vectors_select(table, rows, count);
}

TlVectors *tl_vectors_balance(const TlVectors *table, TlBalance balance, uint64_t seed,
                              GCancellable *cancellable, GError **error)
{
    size_t counts[TL_MAX_CLASSES] = {0};
    size_t most = 0;
    for (size_t i = 0; i < table->n_rows && balance.smote_neighbours > 0; i++) {
        counts[table->cases[i].label]++;
        most = MAX(most, counts[table->cases[i].label]);
    }
    size_t n_rows = table->n_rows;
    for (size_t k = 0; k < table->n_classes; k++)
        n_rows += counts[k] > 0 ? most - counts[k] : 0;

    g_autoptr(TlVectors) balanced = tl_vectors_new(n_rows, table->n_columns, table->n_classes);
    memcpy(balanced->values, table->values, table->n_rows * table->n_columns * sizeof(float));
    memcpy(balanced->cases, table->cases, table->n_rows * sizeof(TlCase));
    size_t at = table->n_rows;
    for (size_t k = 0; k < table->n_classes; k++) {
        if (counts[k] == 0 || counts[k] == most)
            continue;
        g_autoptr(TlVectors) own = select_class(table, k);
        g_autofree float *squares = tl_vectors_squares(own);
        TlRandom random = tl_random_stream(seed, 200 + k);
        for (const size_t end = at + most - counts[k]; at < end; at = MIN(at + BLOCK, end)) {
            if (g_cancellable_set_error_if_cancelled(cancellable, error))
                return NULL;
            synthesise(own, squares, balance.smote_neighbours, &random, balanced, at,
                       MIN(BLOCK, end - at));
        }
    }
    tl_vectors_weigh(balanced, balance.class_weights);
    return g_steal_pointer(&balanced);
}

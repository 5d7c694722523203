/* Makes, selects from and weighs tables. */
#include "tl-vectors.h"

#include "tl-model-info.h"

TlVectors *tl_vectors_new(size_t n_rows, size_t n_columns, size_t n_classes)
{
    const size_t size = n_rows * n_columns;
    const TlVectors table = {n_rows, n_columns, n_classes, g_new0(float, size),
                             g_new0(TlCase, n_rows)};
    return g_memdup2(&table, sizeof table);
}

TlVectors *tl_vectors_new_like(const TlVectors *table, size_t n_columns)
{
    TlVectors *like = tl_vectors_new(table->n_rows, n_columns, table->n_classes);
    for (size_t i = 0; i < table->n_rows; i++)
        like->cases[i] = table->cases[i];
    return like;
}

TlVectors *tl_vectors_select(const TlVectors *table, const size_t *rows, size_t n_rows)
{
    TlVectors *part = tl_vectors_new(n_rows, table->n_columns, table->n_classes);
    for (size_t i = 0; i < n_rows; i++) {
        memcpy(tl_vectors_row(part, i), tl_vectors_row(table, rows[i]),
               table->n_columns * sizeof(float));
        part->cases[i] = table->cases[rows[i]];
    }
    return part;
}

void tl_vectors_free(TlVectors *table)
{
    if (table == NULL)
        return;
    g_free(table->values);
    g_free(table->cases);
    g_free(table);
}

float *tl_vectors_squares(const TlVectors *table)
{
    float *squares = g_new(float, table->n_rows);
    for (size_t i = 0; i < table->n_rows; i++) {
        const float *row = tl_vectors_row(table, i);
        double sum = 0;
        for (size_t j = 0; j < table->n_columns; j++)
            sum += (double)row[j] * row[j];
        squares[i] = (float)sum;
    }
    return squares;
}

void tl_vectors_weigh(TlVectors *table, bool by_class)
{
    double totals[TL_MAX_CLASSES] = {0};
    for (size_t i = 0; i < table->n_rows; i++)
        totals[by_class ? table->cases[i].label : 0] += table->cases[i].weight;
    double n_present = 0;
    for (size_t k = 0; k < table->n_classes; k++)
        n_present += totals[k] > 0;
    for (size_t i = 0; i < table->n_rows; i++)
        table->cases[i].weight *=
            (double)table->n_rows / n_present / totals[by_class ? table->cases[i].label : 0];
}

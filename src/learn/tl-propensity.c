/* Estimates how likely each person's class is, given their covariate. */
#include "tl-propensity.h"

#include "tl-logistic.h"

#include <math.h>

/* No one person may outweigh twenty. */
#define LEAST_PROPENSITY 0.05

typedef struct {
    const TlCohort *cohort;
    const TlTask *task;
    size_t column;
    size_t *known; /* the people to estimate from */
    size_t n_known;
} Basis;

static const char *cell_of(const Basis *basis, size_t person)
{
    return basis->cohort->people[person].cells[basis->column];
}

/* NaN for other text. A comma is a decimal mark. */
static double number_in(const char *cell)
{
    g_autofree char *text = g_strdelimit(g_strdup(cell), ",", '.');
    char *end = NULL;
    const double value = g_ascii_strtod(text, &end);
    return end != text && *end == '\0' && isfinite(value) ? value : NAN;
}

/* The share of a class among those known, within one category or (NULL) all; one person of each
 * class is added, for categories that are rare or unseen. */
static double class_share(const Basis *basis, size_t label, const char *category)
{
    double hits = 1;
    double total = (double)basis->task->n_classes;
    for (size_t i = 0; i < basis->n_known; i++)
        if (category == NULL ||
            g_ascii_strcasecmp(cell_of(basis, basis->known[i]), category) == 0) {
            hits += basis->task->labels[basis->known[i]] == label;
            total++;
        }
    return hits / total;
}

static TlLogistic fit_numbers(const Basis *basis)
{
    g_autofree double *values = g_new(double, basis->n_known);
    g_autofree size_t *labels = g_new(size_t, basis->n_known);
    for (size_t i = 0; i < basis->n_known; i++) {
        values[i] = number_in(cell_of(basis, basis->known[i]));
        labels[i] = basis->task->labels[basis->known[i]];
    }
    return tl_logistic_fit(values, labels, basis->n_known, basis->task->n_classes);
}

static bool check_cells(const Basis *basis, const TlDataset *dataset, bool *numeric, GError **error)
{
    const TlCohort *cohort = basis->cohort;
    *numeric = !isnan(number_in(cell_of(basis, dataset->people[0])));
    for (size_t i = 0; i < dataset->n_people; i++) {
        const char *cell = cell_of(basis, dataset->people[i]);
        if (*cell == '\0' || *numeric == !!isnan(number_in(cell)))
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: “%s” must be a number for everyone or a category for everyone, "
                             "but for “%s” it is “%s”"),
                           cohort->path, cohort->columns[basis->column],
                           cohort->people[dataset->people[i]].name, cell);
    }
    return true;
}

double *tl_propensity_weights(const TlDataset *dataset, const TlTask *task, const char *column,
                              const GArray *samples, GError **error)
{
    const TlCohort *cohort = dataset->cohort;
    g_autofree size_t *known = g_new(size_t, cohort->n_people);
    Basis basis = {cohort, task, 0, known, 0};
    bool numeric = false;
    if (!tl_cohort_find_column(cohort, column, &basis.column, error) ||
        !check_cells(&basis, dataset, &numeric, error))
        return NULL;
    g_autofree bool *seen = g_new0(bool, cohort->n_people);
    for (size_t i = 0; i < samples->len; i++) {
        const size_t person = dataset->samples[g_array_index(samples, size_t, i)].person;
        if (!seen[person])
            known[basis.n_known++] = person;
        seen[person] = true;
    }

    const TlLogistic model = numeric ? fit_numbers(&basis) : (TlLogistic){0};
    double *weights = g_new0(double, cohort->n_people);
    for (size_t i = 0; i < dataset->n_people; i++) {
        const size_t person = dataset->people[i];
        const size_t label = task->labels[person];
        double propensities[TL_MAX_CLASSES];
        if (numeric) {
            float logits[TL_MAX_CLASSES];
            tl_logistic_logits(&model, number_in(cell_of(&basis, person)), logits);
            tl_softmax(logits, task->n_classes, 1, propensities);
        } else {
            propensities[label] = class_share(&basis, label, cell_of(&basis, person));
        }
        const double prior = class_share(&basis, label, NULL);
        weights[person] = prior / MAX(propensities[label], LEAST_PROPENSITY * prior);
    }
    return weights;
}

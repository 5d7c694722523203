/* A recipe's "reduction" and "classifier": what is fitted before, or in place of, its layers. */
#pragma once

#include "tl-json.h"

typedef enum {
    TL_CLASSIFIER_LAYERS,
    TL_CLASSIFIER_NAIVE_BAYES,
    TL_CLASSIFIER_SVM,
    TL_CLASSIFIER_STACK,
} TlClassifierKind;

typedef struct {
    double variance;         /* PCA keeps this share; 0 for no PCA */
    double chi_square_share; /* of the components, kept by chi-square; 0 for all */
    size_t smote_neighbours; /* 0 for no SMOTE */
    TlClassifierKind kind;
    double c;     /* the SVM's penalty */
    double gamma; /* of its kernel; 0 to have it follow the data's variance */
} TlClassical;

/* From the whole recipe. Reports as the JSON getters do. */
void tl_classical_read(TlClassical *classical, JsonObject *recipe, GError **error);

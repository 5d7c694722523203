/* Tests whether an explanation reflects the network: deletion, random weights, other methods. */
#pragma once

#include "tl-explainer.h"

#define TL_DELETION_POINTS 11

typedef enum {
    TL_VERDICT_PASSED,
    TL_VERDICT_WEAK,
    TL_VERDICT_FAILED,
} TlVerdict;

/* Figures are means over the inputs checked. Sentences are translated and plain. */
typedef struct {
    size_t n_inputs;
    struct {
        double fraction[TL_DELETION_POINTS];     /* of the input removed */
        double by_relevance[TL_DELETION_POINTS]; /* the logit, most relevant removed first */
        double by_chance[TL_DELETION_POINTS];    /* the same pieces removed in random order */
        double
            wins; /* the share of random orders whose curve lay higher, on average; chance is 0.5 */
        TlVerdict verdict;
        char *sentence;
    } deletion;
    struct {
        double similarity; /* rank correlation with the map from random weights; NaN if blank */
        TlVerdict verdict;
        char *sentence;
    } randomisation;
    struct {
        double similarity[TL_N_METHODS]; /* rank correlation; NaN for a method not compared */
        TlVerdict verdict;
        char *sentence;
    } agreement;
} TlCheck;

TlCheck *tl_check_run(TlNetwork *network, const TlMethod *method, size_t class_index,
                      const float *const *inputs, size_t n_inputs, int32_t n_threads,
                      const TlProgress *progress, GError **error);
void tl_check_free(TlCheck *check);
JsonObject *tl_check_to_json(const TlCheck *check);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlCheck, tl_check_free)

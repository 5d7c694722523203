/* The results of one model on one recording. Workers fill it in segment by segment while other
 * threads read it: a segment's result appears at once, whole, and never changes. */
#pragma once

#include "tl-attribution.h"
#include "tl-method.h"
#include "tl-model.h"
#include "tl-segment-plan.h"

/* One method's account of one class. It lives as long as its analysis. */
typedef struct {
    TlMethod method;
    size_t class_index;
    TlAttribution **segments; /* read with tl_explanation_get() */
    size_t n_segments;
    /* Stored integrated gradients that start at zero, for a model that needs random starts. They
     * are shown with a warning until they are computed anew, and are never added to. */
    bool from_zero;
} TlExplanation;

/* Counted. */
typedef struct {
    TlModelInfo *model;
    TlSegmentPlan *plan;
    struct TlAnalysisResults *results;
} TlAnalysis;

/* An empty analysis that takes over `plan`. */
TlAnalysis *tl_analysis_new(TlModelInfo *model, TlSegmentPlan *plan);
/* Plans the segments and compares the recording with the training data; not for the main loop. */
TlAnalysis *tl_analysis_prepare(const TlRecording *recording, const TlModel *model,
                                const TlProgress *progress, GError **error);
TlAnalysis *tl_analysis_ref(TlAnalysis *analysis);
void tl_analysis_unref(TlAnalysis *analysis);

/* One for each class; NULL until the segment is done. A single logit z is held as 0, z. */
const float *tl_analysis_logits(const TlAnalysis *analysis, size_t segment);
void tl_analysis_set_logits(TlAnalysis *analysis, size_t segment, const float *logits);
/* Writes one for each class; false until the segment is done. */
bool tl_analysis_probabilities(const TlAnalysis *analysis, size_t segment, double *probabilities);

/* Over the segments done so far. */
typedef struct {
    size_t n_done;
    double probabilities[TL_MAX_CLASSES]; /* the mean of the segments' */
    size_t votes[TL_MAX_CLASSES];         /* segments in which each class was likeliest */
    size_t class_index;                   /* the likeliest */
    bool inconclusive;                    /* too near the threshold: say so in place of the class */
} TlResult;

TlResult tl_analysis_result(const TlAnalysis *analysis);
TlResult tl_analysis_result_over(const TlAnalysis *analysis, size_t first, size_t count);

/* Finds the explanation, or adds an empty one for tl_analysis_run() to fill. */
TlExplanation *tl_analysis_explanation(TlAnalysis *analysis, const TlMethod *method,
                                       size_t class_index);
/* The same for one that is `from_zero`, which only a store fills. */
TlExplanation *tl_analysis_explanation_from_zero(TlAnalysis *analysis, const TlMethod *method,
                                                 size_t class_index);
/* Those added so far, as TlExplanation. Any from zero come last, and only until their successors
 * are complete. */
GPtrArray *tl_analysis_list_explanations(const TlAnalysis *analysis);

/* NULL until the segment is done. */
const TlAttribution *tl_explanation_get(const TlExplanation *explanation, size_t segment);
/* Takes over `attribution`. */
void tl_explanation_set(TlExplanation *explanation, size_t segment, TlAttribution *attribution);
size_t tl_explanation_n_done(const TlExplanation *explanation);
/* Fails with the warning if it is `from_zero`: computing would give other maps than it holds. */
bool tl_explanation_check_start(const TlExplanation *explanation, GError **error);

/* Files that take the full tensors, of which the analysis keeps only summaries. */
typedef struct {
    const char *input_path;
    const char *logits_path;
    const char *relevance_path; /* of the first explanation */
} TlDump;

typedef struct {
    TlExplanation *const *explanations;
    size_t n_explanations;
    size_t first_segment; /* work starts here and wraps round, so what is on screen comes first */
    int32_t n_threads;
    TlDump dump;         /* each path may be NULL */
    TlProgress progress; /* reports after every segment */
} TlRun;

/* Fails unless this very model made the analysis. */
bool tl_analysis_check_model(const TlAnalysis *analysis, const TlModel *model, GError **error);

/* Computes what is missing, so a cancelled or restored analysis can go on. Blocks. Fails if the
 * model's hash is not the analysis's, or if a method does not apply. */
bool tl_analysis_run(TlAnalysis *analysis, const TlRecording *recording, const TlModel *model,
                     const TlRun *run, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlAnalysis, tl_analysis_unref)

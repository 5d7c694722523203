/* Generated recordings, a small model and its analysis, for the tests of sessions and dialogs. */
#pragma once

#include "tl-analysis.h"
#include "tl-review.h"
#include "tl-test.h"

#define TL_SAMPLE_RATE_HZ 128
#define TL_SAMPLE_SECONDS 6

/* These two write a scratch file and return its path. The EDF has Fp1, Fp2 and O1. */
const char *tl_sample_write_edf(const char *name, uint64_t seed);
/* A matrix named m0, m1, ... for each count of channels in the 0-terminated `n_channels`. */
const char *tl_sample_write_mat(const char *name, const size_t *n_channels, uint64_t seed);

TlRecording *tl_sample_open(const char *path, const TlImportSettings *settings);
TlRecording *tl_sample_recording(const char *name, uint64_t seed);
/* Its header names a patient, Test_Person. */
TlRecording *tl_sample_patient_recording(const char *name);

/* Untrained, on one-second segments of Fp1, Fp2 and `third_channel`. Its classes are A and B. */
TlModel *tl_sample_model(const char *name, const char *third_channel, uint64_t seed);
/* Untrained, on features of Fp1 and O1, with a recipe that names a PCA. Its classes are A and B. */
TlModel *tl_sample_feature_model(void);
TlExplanation *tl_sample_explanation(TlAnalysis *analysis, const char *method, size_t class_index);
/* Complete, with LRP for class 1 and Grad-CAM for class 0. */
TlAnalysis *tl_sample_analysis(const TlRecording *recording, const TlModel *model);
/* Without explanations: the first `n_done` segments have the logits 0 and `logit`. */
TlAnalysis *tl_sample_fixed_analysis(const TlRecording *recording, const TlModel *model,
                                     float logit, size_t n_done);

/* A row for each segment: its logits, then for each explanation the sums of its three channels
 * and of its three grids. Stored analyses are compared by these. */
float *tl_sample_figures(const TlAnalysis *analysis, TlShape *shape);

/* `path` may be NULL for the default. */
TlStore *tl_sample_store(const char *path);
TlSession *tl_sample_attach(TlStore *store, const TlRecording *recording);
TlSession *tl_sample_get(TlStore *store, int64_t session_id);
void tl_sample_save(TlStore *store, const TlSession *session, const TlAnalysis *analysis);
/* As the editor whose copy of the session is `seen`. */
bool tl_sample_write(TlStore *store, TlSession *seen, TlTextKind kind, const char *text,
                     GError **error);
/* In place of whatever notes are stored. */
void tl_sample_set_notes(TlStore *store, const TlSession *session, const char *notes);

TlReview *tl_sample_review(TlLibrary *library, TlRecording *recording);

/* Changes a database behind the store's back; returns the last value selected, if any. */
int64_t tl_sample_sql(const char *path, const char *sql);
GBytes *tl_sample_read_file(const char *path);

/* An asynchronous call's callback, with a GAsyncResult * that starts as NULL for its user data. */
void tl_sample_keep_result(GObject *source, GAsyncResult *result, void *slot);
/* Flushes the library, waits until nothing else holds it, and releases it. */
void tl_sample_close_library(TlLibrary *library);
/* Runs the main loop until the condition holds. */
#define tl_run_until(condition)                                                                    \
    while (!(condition))                                                                           \
    g_main_context_iteration(NULL, TRUE)

/* Asserts that a call, whose last argument is &error, succeeded. */
#define tl_assert_succeeds(call)                                                                   \
    G_STMT_START                                                                                   \
    {                                                                                              \
        GError *error = NULL;                                                                      \
        const bool succeeded = (call);                                                             \
        g_assert_no_error(error);                                                                  \
        g_assert_true(succeeded);                                                                  \
    }                                                                                              \
    G_STMT_END

/* g_assert_cmpmem() for sizes that are size_t. */
#define tl_assert_same_bytes(a, size_a, b, size_b)                                                 \
    g_assert_cmpmem(a, (int)(size_a), b, (int)(size_b))

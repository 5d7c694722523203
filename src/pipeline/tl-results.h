/* One model's results on a recording or on a folder of them, as JSON and as a table. */
#pragma once

#include "tl-analysis.h"

typedef struct {
    const TlModel *model;
    const TlMethod *method;         /* explains each likeliest class; may be NULL */
    const TlImportSettings *import; /* for files that lack their rate or labels; may be NULL */
    int32_t n_threads;
} TlResultsJob;

/* {results: [what `analyze` prints, with `file`], failed: [{file, reason}]} */
JsonObject *tl_results_new(void);
/* `explanation` may be NULL. */
void tl_results_add(JsonObject *results, const char *file, const TlAnalysis *analysis,
                    const TlExplanation *explanation, const TlRecording *recording);

/* Of a file, or of every file below a folder but hidden ones and sidecars, by name. What cannot be
 * analysed is listed with the reason. Fails if nothing can be, or if it is cancelled. */
JsonObject *tl_results_compute(const char *path, const TlResultsJob *job,
                               const TlProgress *progress, GError **error);

/* A line for each file, with the evidence in it. No text in it can become a formula. */
char *tl_results_to_csv(JsonObject *results);
/* JSON if the name ends in ".json", else CSV. It will not write over a recording. */
bool tl_results_write(JsonObject *results, const char *path, GError **error);

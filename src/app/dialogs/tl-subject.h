/* The explanation that a dialog is about. */
#pragma once

#include "tl-analysis.h"

/* A dialog takes references of its own. */
typedef struct {
    TlRecording *recording;
    TlAnalysis *analysis;
    TlExplanation *explanation;
    TlModel *model; /* may be NULL: it is then looked for by its hash if it is needed */
    size_t segment; /* the selected one */
} TlSubject;

TlSubject tl_subject_copy(const TlSubject *subject);
void tl_subject_clear(TlSubject *subject);

/* Fills in `model`, if it is NULL, from the bundled and installed ones. Reads files. */
bool tl_subject_find_model(TlSubject *subject, GError **error);
/* "LRP for ADHD-like pattern". */
char *tl_subject_title(const TlSubject *subject);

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

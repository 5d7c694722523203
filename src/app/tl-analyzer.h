/* Runs the chosen model on a document, and makes explanations as the selection asks for them.
 * It tells of every change in its state through the document's "changed" signal. */
#pragma once

#include "tl-document.h"
#include "tl-model-catalog.h"

#define TL_TYPE_ANALYZER (tl_analyzer_get_type())
G_DECLARE_FINAL_TYPE(TlAnalyzer, tl_analyzer, TL, ANALYZER, GObject)

typedef enum {
    TL_ANALYZER_WAITING, /* for the list of models or the stored results */
    TL_ANALYZER_UNFIT,   /* the model cannot read the recording, or the file has been altered */
    TL_ANALYZER_READY,   /* also with a result that other artefact marks have outdated */
    TL_ANALYZER_RUNNING,
    TL_ANALYZER_PAUSED, /* begun, and able to go on */
    TL_ANALYZER_DONE,
} TlAnalyzerState;

TlAnalyzer *tl_analyzer_new(TlDocument *document, TlModelCatalog *catalog);
TlDocument *tl_analyzer_get_document(TlAnalyzer *self);
TlModelCatalog *tl_analyzer_get_catalog(TlAnalyzer *self);

/* `key` is as for tl_model_catalog_find(). Shows that model's analysis if there is one. */
void tl_analyzer_choose(TlAnalyzer *self, const char *key);
/* Chooses a model that has just been installed, once the catalogue has it. */
void tl_analyzer_adopt(TlAnalyzer *self, const char *location, bool run);
/* The model that Analyze would run, or NULL. */
const TlModelEntry *tl_analyzer_get_entry(TlAnalyzer *self);

void tl_analyzer_start(TlAnalyzer *self);
void tl_analyzer_cancel(TlAnalyzer *self);

TlAnalyzerState tl_analyzer_get_state(TlAnalyzer *self);
double tl_analyzer_get_fraction(TlAnalyzer *self);
/* Why the model cannot be run or why its last run failed; else NULL. */
const char *tl_analyzer_get_problem(TlAnalyzer *self);
/* Why the explanation that a side asks for cannot be made; else NULL. */
const char *tl_analyzer_get_refusal(TlAnalyzer *self, size_t side);

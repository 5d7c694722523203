/* An open recording with its analyses and its selection: all that the views show. Signal:
 *
 *   changed ()   the recording, the analysis on show or its contents, the warnings, the beats,
 *                or the review's annotations, opinions, states or patient
 */
#pragma once

#include "tl-decomposition.h"
#include "tl-envelope.h"
#include "tl-review.h"
#include "tl-selection.h"

#define TL_TYPE_DOCUMENT (tl_document_get_type())
G_DECLARE_FINAL_TYPE(TlDocument, tl_document, TL, DOCUMENT, GObject)

/* Takes over `scales`, which are tl_trace_scales_new()'s. */
TlDocument *tl_document_new(TlRecording *recording, double *scales);

TlRecording *tl_document_get_recording(TlDocument *self);
/* For the same recording, opened again with all its events. */
void tl_document_set_recording(TlDocument *self, TlRecording *recording);
const double *tl_document_get_scales(TlDocument *self);
TlSelection *tl_document_get_selection(TlDocument *self);

/* The one on show, or NULL. */
TlAnalysis *tl_document_get_analysis(TlDocument *self);
/* Keeps it too. NULL shows none. */
void tl_document_show_analysis(TlDocument *self, TlAnalysis *analysis);
/* Keeps it in place of any other by the same model. */
void tl_document_keep_analysis(TlDocument *self, TlAnalysis *analysis);
const GPtrArray *tl_document_list_analyses(TlDocument *self);
TlAnalysis *tl_document_find_analysis(TlDocument *self, const TlModelInfo *model);
/* Tells the views that workers have filled in more of the analysis. */
void tl_document_refresh(TlDocument *self);

/* False until the stored analyses are loaded, or known not to be coming. */
bool tl_document_is_restored(TlDocument *self);
/* `review` is NULL if the library cannot be used. */
void tl_document_set_restored(TlDocument *self, TlReview *review);
/* NULL until the document is restored, and for good if the library cannot be used. */
TlReview *tl_document_get_review(TlDocument *self);
/* The review's as they stand, or empty ones. Valid until the main loop runs. */
const TlRemarks *tl_document_get_remarks(TlDocument *self);
/* The artefacts among them, as TlExclusion. The list is never changed, so it may be shared. */
GArray *tl_document_get_exclusions(TlDocument *self);
/* Whether analysing again would leave out other segments than the analysis on show does. */
bool tl_document_is_outdated(TlDocument *self);

/* Keeps a state among the remarks, even if there is no review to save them. */
void tl_document_set_state(TlDocument *self, TlStateKind kind, const char *text);
/* The state of the components, or NULL. Valid until the document changes. */
TlDecomposition *tl_document_get_decomposition(TlDocument *self);
/* These two need one. The first gives the selected component, or the nearest there is. */
size_t tl_document_get_component(TlDocument *self);
void tl_document_remove_components(TlDocument *self, uint64_t removed);
/* The recording without the removed components: for traces, spectra and epochs, never a model. */
TlRecording *tl_document_get_cleaned(TlDocument *self);

/* Of its first ECG lead. Scenes then carry them. */
void tl_document_set_beats(TlDocument *self, TlBeats *beats);

/* The file has been written to while open. Its analyses are dropped, and no more are taken. */
void tl_document_set_altered(TlDocument *self);
bool tl_document_is_altered(TlDocument *self);

void tl_document_add_warning(TlDocument *self, const char *text);
/* Those added, the latest first, then the recording's. */
GStrv tl_document_dup_warnings(TlDocument *self);

/* These need an analysis on show. The explanation is NULL if it has not been begun. */
size_t tl_document_get_class(TlDocument *self, size_t side);
TlExplanation *tl_document_find_explanation(TlDocument *self, const TlMethod *method,
                                            size_t class_index);
/* What one side of the window shows. Valid until the document or the selection changes. */
TlScene tl_document_get_scene(TlDocument *self, size_t side);
/* Of the traces as they are now shown. Each side has its own, as each reads on its own thread. */
TlEnvelope *tl_document_get_envelope(TlDocument *self, size_t side);

/* Calls `callback` (owner) now, when the document changes and when the selection changes in one
 * of the ways in `what`, for as long as `owner` lives. */
void tl_document_watch(TlDocument *self, guint what, void *owner, GCallback callback);

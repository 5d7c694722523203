/* A session that is open in a window. Tell it of every change and it saves them by itself, a
 * moment later and off the main loop. It may be dropped at any time: what waits is still saved.
 * Signals:
 *
 *   changed ()               the annotations, the opinions, the states, the name or the patient
 *   notes-state-changed ()
 */
#pragma once

#include "tl-library.h"

#define TL_TYPE_REVIEW (tl_review_get_type())
G_DECLARE_FINAL_TYPE(TlReview, tl_review, TL, REVIEW, GObject)

/* Of all the remarks together. */
typedef enum {
    TL_NOTES_SAVED, /* on disk */
    TL_NOTES_SAVING,
    TL_NOTES_FAILED, /* tried again by itself */
} TlNotesState;

/* Fingerprints the recording, finds or starts its session and loads its analyses. This reads the
 * whole file, so show the traces meanwhile. If it fails, work can go on unsaved: say so. */
void tl_review_open_async(TlLibrary *library, TlRecording *recording, GCancellable *cancellable,
                          GAsyncReadyCallback callback, void *user_data);
TlReview *tl_review_open_finish(GAsyncResult *result, GError **error);

/* Its name, patient and remarks are as they stand now, the rest as it was on opening. It changes
 * in place: take a tl_session_copy() to keep it or to hand it to another thread. */
const TlSession *tl_review_get_session(TlReview *self);
/* TlAnalysis as they were on opening, the one saved last first. */
const GPtrArray *tl_review_get_analyses(TlReview *self);
/* Texts to show: the file has changed since an earlier session, or stored results are damaged. */
const GPtrArray *tl_review_get_warnings(TlReview *self);

void tl_review_set_text(TlReview *self, TlTextKind kind, const char *text);
/* `key` is from tl_finding_key(). */
void tl_review_set_opinion(TlReview *self, const char *key, TlOpinion opinion);
/* `text` may be NULL. */
void tl_review_set_state(TlReview *self, TlStateKind kind, const char *text);
/* One step that can be undone. It takes a reference to the set. */
void tl_review_set_annotations(TlReview *self, GPtrArray *annotations);

typedef enum {
    TL_HISTORY_UNDO,
    TL_HISTORY_REDO,
} TlHistoryWay;

bool tl_review_can_step(TlReview *self, TlHistoryWay way);
void tl_review_step(TlReview *self, TlHistoryWay way);

TlNotesState tl_review_get_notes_state(TlReview *self);

/* Copies `state`, which should have a "version" member. Cheap enough for every scroll step. */
void tl_review_set_view_state(TlReview *self, JsonObject *state);

/* Call as segments arrive, when a run ends or is cancelled, and when another analysis is shown.
 * The one given last is the session's result in the library. */
void tl_review_save_analysis(TlReview *self, TlAnalysis *analysis);

TlLibrary *tl_review_get_library(TlReview *self);

/* A session is the review of one content, read one way. A file whose bytes or import settings
 * change is another session; the same bytes under another name are the same session. */
#pragma once

#include "tl-remarks.h"
#include "tl-store.h"

/* The stored versions of a text that an editor has seen, and so may replace. */
typedef struct {
    int64_t first;
    int64_t last;
} TlNotesMark;

/* What a glance at the path shows. Only the fingerprint, on opening, is certain. */
typedef enum {
    TL_FILE_IN_PLACE,
    TL_FILE_MISSING,
    TL_FILE_MODIFIED,
} TlFileState;

/* A counted, immutable copy of what is stored. Texts are UTF-8, but for `path`. */
typedef struct {
    int64_t id; /* never used twice */
    char *name;
    int64_t created_us; /* as g_get_real_time() */
    int64_t used_us;    /* when it was last opened */

    char *path; /* where the recording was last seen */
    char *fingerprint;
    TlImportSettings *settings;
    char *format;
    size_t n_channels;
    double duration_s;
    char *patient;  /* as the file or the reviewer gives it, or NULL; never log it */
    char *recorded; /* "2024-03-05 14:30:00" by the recorder's clock, or NULL */
    bool synthetic;
    TlFileState file_state;

    TlRemarks *remarks;
    TlNotesMark text_marks[TL_N_TEXTS];
    JsonObject *view_state; /* or NULL */

    /* The analysis saved last, if `model` is not NULL. It is partial if n_done < n_segments. */
    TlModelInfo *model;
    TlResult result; /* without the votes */
    size_t n_segments;
    bool unfamiliar;

    char *damage; /* says what could not be read, or NULL */
} TlSession;

/* The facts of a recording that no store holds, with no remarks. */
TlSession *tl_session_new_unsaved(const TlRecording *recording);
/* The copy may be changed until it is shared. */
TlSession *tl_session_copy(const TlSession *session);
TlSession *tl_session_ref(TlSession *session);
void tl_session_unref(TlSession *session);

/* The file at `path`, read as the session's was. Fails unless it has the session's content, and
 * reads all of it to tell. */
TlRecording *tl_session_open_recording(const TlSession *session, const char *path,
                                       GCancellable *cancellable, GError **error);

/* "ADHD-like pattern", "Inconclusive", or NULL without a result. */
char *tl_session_result_title(const TlSession *session);
/* What qualifies the result, as short phrases: a partial run, an unfamiliar recording, ... */
GStrv tl_session_caveats(const TlSession *session);
/* What `sessions --json` prints. */
JsonObject *tl_session_to_json(const TlSession *session);

/* Finds the recording's session, relinking it if the file has moved, or starts one.
 * `fingerprint` is from tl_recording_fingerprint(). */
TlSession *tl_store_attach(TlStore *store, const TlRecording *recording, const char *fingerprint,
                           GError **error);
TlSession *tl_store_get(TlStore *store, int64_t id, GError **error);

/* These give TlSession, the one used last first. */
GPtrArray *tl_store_list(TlStore *store, GError **error);
GPtrArray *tl_store_find_by_path(TlStore *store, const char *path, GError **error);
GPtrArray *tl_store_find_by_fingerprint(TlStore *store, const char *fingerprint, GError **error);

bool tl_store_rename(TlStore *store, int64_t id, const char *name, GError **error);
/* Sessions with the same text are one patient's. A blank one stands for none. */
bool tl_store_set_patient(TlStore *store, int64_t id, const char *patient, GError **error);
/* Overwrites all that the database holds of the session; the recording is left alone. Every later
 * call with this id fails with TL_ERROR_MISMATCH. */
bool tl_store_delete(TlStore *store, int64_t id, GError **error);

/* Saves how `remarks` differ from those of `seen`, an editor's own copy of the session, and brings
 * that up to date. What another editor saved meanwhile is kept, its texts ahead of these. */
bool tl_store_save_remarks(TlStore *store, TlSession *seen, const TlRemarks *remarks,
                           GError **error);
/* The store does not look inside: give the object a "version" member. */
bool tl_store_set_view_state(TlStore *store, int64_t id, JsonObject *state, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSession, tl_session_unref)

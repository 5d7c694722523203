/* A session is the review of one content, read one way. A file whose bytes or import settings
 * change is another session; the same bytes under another name are the same session. */
#pragma once

#include "tl-analysis.h"
#include "tl-store.h"

/* The stored versions of the notes that an editor has seen, and so may replace. */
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
    char *patient; /* or NULL; never log it */
    bool synthetic;
    TlFileState file_state;

    char *notes; /* "" if there are none */
    TlNotesMark notes_mark;
    JsonObject *view_state; /* or NULL */

    /* The analysis saved last, if `model` is not NULL. It is partial if n_done < n_segments. */
    TlModelInfo *model;
    TlResult result; /* without the votes */
    size_t n_segments;
    bool unfamiliar;

    char *damage; /* says what could not be read, or NULL */
} TlSession;

TlSession *tl_session_ref(TlSession *session);
void tl_session_unref(TlSession *session);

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
/* Overwrites all that the database holds of the session; the recording is left alone. Every later
 * call with this id fails with TL_ERROR_MISMATCH. */
bool tl_store_delete(TlStore *store, int64_t id, GError **error);

/* Start with the session's `notes_mark` and pass the same variable each time. Notes that another
 * editor saved meanwhile are kept, and read back ahead of these. */
bool tl_store_set_notes(TlStore *store, int64_t id, const char *notes, TlNotesMark *mark,
                        GError **error);
/* The store does not look inside: give the object a "version" member. */
bool tl_store_set_view_state(TlStore *store, int64_t id, JsonObject *state, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSession, tl_session_unref)

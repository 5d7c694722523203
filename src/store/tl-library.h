/* The store for a main loop: one worker does what is asked in the order it was asked.
 * An application has one library, which all its windows share. Signals:
 *
 *   changed ()                     the list of sessions is out of date
 *   relabelled (TlSession *)       it has another name or patient
 *   deleted (gint64 session_id)    close this session if it is open
 *   failed (const char *message)   something was not saved; show the plain text to the user
 */
#pragma once

#include "tl-session.h"

#define TL_TYPE_LIBRARY (tl_library_get_type())
G_DECLARE_FINAL_TYPE(TlLibrary, tl_library, TL, LIBRARY, GObject)

/* `path` may be NULL for the default. The database is opened by the worker when first needed. */
TlLibrary *tl_library_new(const char *path);

/* Saves what is waiting and blocks until it is on disk. Call it before quitting. */
bool tl_library_flush(TlLibrary *self, GError **error);

/* tl_recording_open_quick() off the main loop. If `settings` is NULL, those last used for this
 * content are; if `missing` is still set, ask. Works without a usable database. */
void tl_library_open_async(TlLibrary *self, const char *path, const TlImportSettings *settings,
                           GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data);
TlRecording *tl_library_open_finish(TlLibrary *self, GAsyncResult *result, GError **error);

/* As tl_store_list(). */
void tl_library_list_async(TlLibrary *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data);
GPtrArray *tl_library_list_finish(TlLibrary *self, GAsyncResult *result, GError **error);

void tl_library_rename(TlLibrary *self, int64_t session_id, const char *name);
void tl_library_set_patient(TlLibrary *self, int64_t session_id, const char *patient);
void tl_library_delete(TlLibrary *self, int64_t session_id);

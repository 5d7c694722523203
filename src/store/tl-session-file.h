/* A session as one file, for another library. The file is a database of the store's own schema, so
 * it has the same version and the same migrations, and any library's database can be imported. */
#pragma once

#include "tl-library.h"

#define TL_SESSION_FILE_EXTENSION ".tracelight"

/* Writes all that is stored of the session, but not the recording. */
bool tl_store_export(TlStore *store, int64_t id, const char *path, GError **error);
/* Returns the TlSession as they now are in `store`. One that is there already gains what it lacks
 * and loses nothing. The file is only read. */
GPtrArray *tl_store_import(TlStore *store, const char *path, GError **error);
/* Copies what can still be read of a damaged database into an empty store. Returns how many
 * sessions that was. */
size_t tl_store_salvage(TlStore *store, const char *damaged_path);

/* The first two off the main loop, after changes that wait have been saved. */
void tl_library_export_async(TlLibrary *self, int64_t session_id, const char *path,
                             GAsyncReadyCallback callback, void *user_data);
bool tl_library_export_finish(TlLibrary *self, GAsyncResult *result, GError **error);
void tl_library_import_async(TlLibrary *self, const char *path, GAsyncReadyCallback callback,
                             void *user_data);
GPtrArray *tl_library_import_finish(TlLibrary *self, GAsyncResult *result, GError **error);

/* The database of sessions. Every call blocks, and a call that writes is on disk when it returns.
 * Use a store on one thread at a time; any number of stores and programs may share a file. */
#pragma once

#include "tl-base.h"

typedef struct TlStore TlStore;

/* sessions.db under the XDG data folder. */
char *tl_store_default_path(void);

/* Creates the file if there is none; `path` may be NULL for the default. Another program's or a
 * newer version's database is TL_ERROR_UNSUPPORTED, one that cannot be read is TL_ERROR_DAMAGED,
 * and both are left untouched. */
TlStore *tl_store_open(const char *path, GError **error);
void tl_store_free(TlStore *store);

/* Renames a damaged database so that a new one can take its place. Returns where it now is. */
char *tl_store_set_aside(const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlStore, tl_store_free)

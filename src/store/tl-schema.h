/* The tables, as the steps that build them. */
#pragma once

#include "tl-store.h"

/* "TrLt", in the database's header. */
#define TL_STORE_APPLICATION_ID 0x54724c74

/* SQL scripts, NULL-terminated. Step i takes the schema from version i to i + 1. */
const char *const *tl_schema_steps(void);

/* tl_store_open() for the schema that `steps` build. Missing steps run in one transaction. */
TlStore *tl_store_open_with_schema(const char *path, const char *const *steps, GError **error);
/* A store that starts as a copy of a database's `bytes`, or empty for NULL. `name` is for messages.
 */
TlStore *tl_store_open_in_memory(GBytes *bytes, const char *name, GError **error);
/* Whether SQLite finds the file's structure broken. Reads all of it. */
bool tl_store_is_corrupt(TlStore *store);
/* Fails with TL_ERROR_MISMATCH unless the id still stands for the session created at that time,
 * which it need not if the database has been replaced. */
bool tl_store_check_session(TlStore *store, int64_t id, int64_t created_us, GError **error);

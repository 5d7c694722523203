/* The tables, as the steps that build them. */
#pragma once

#include "tl-store.h"

/* "TrLt", in the database's header. */
#define TL_STORE_APPLICATION_ID 0x54724c74

/* SQL scripts, NULL-terminated. Step i takes the schema from version i to i + 1. */
const char *const *tl_schema_steps(void);

/* tl_store_open() for the schema that `steps` build. Missing steps run in one transaction. */
TlStore *tl_store_open_with_schema(const char *path, const char *const *steps, GError **error);

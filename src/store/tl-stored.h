/* The stored forms that writing and reading must agree on. */
#pragma once

#include "tl-analysis.h"
#include "tl-sql.h"

/* Copies values of 4 or 8 bytes between the processor's order and little-endian, either way. */
void tl_stored_copy_little_endian(void *to, const void *from, size_t count, size_t width);

/* SQLite does not notice a changed byte inside a row, and a changed logit is a wrong result. */
uint32_t tl_stored_crc(size_t segment, const void *data, size_t size);

/* The file's size and time of change, or NULL if it is not there. */
char *tl_stored_file_stamp(const char *path);
/* A digest of what the import settings made of the file: variable, labels, units and rates. */
char *tl_stored_layout(const TlRecording *recording);
/* A digest of what the network was fed, free of translated text. */
char *tl_stored_plan_digest(const TlSegmentPlan *plan, const TlRecipe *recipe);

/* NULL if the column does not hold a JSON object. */
JsonObject *tl_stored_json(sqlite3_stmt *query, int column);
/* NULL if the model's row is missing or damaged. */
TlModelInfo *tl_stored_model(TlStore *store, const char *hash);

/* Remarks in their tables, within a transaction that the caller has begun. */
#pragma once

#include "tl-session.h"
#include "tl-sql.h"

/* Sets the session's `remarks` and `text_marks`. False if a row had to be left out as damaged. */
bool tl_remarks_read(TlStore *store, TlSession *session);
/* Writes how `after` differs from `before`, and moves `marks` on. */
void tl_remarks_write(TlStore *store, int64_t session_id, const TlRemarks *before,
                      const TlRemarks *after, TlNotesMark marks[TL_N_TEXTS]);

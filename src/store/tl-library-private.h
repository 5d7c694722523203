/* How the store's own files give work to the library's worker. The library also has a signal
 * "hurry" (), on which whoever holds changes back must queue them at once. */
#pragma once

#include "tl-library.h"

/* Runs on the worker, and not at all if the database cannot be opened. If it fails on a
 * damaged database, it runs once more on the one that takes its place. */
typedef bool (*TlLibraryWork)(TlStore *store, void *data, GError **error);
/* Always runs, on the main loop, and releases `data`. `error` is NULL after a success. */
typedef void (*TlLibraryDone)(TlLibrary *library, void *data, const GError *error);

void tl_library_queue(TlLibrary *self, TlLibraryWork work, TlLibraryDone done, void *data);

void tl_library_hurry(TlLibrary *self);
void tl_library_emit_changed(TlLibrary *self);
/* Makes a flush that is under way fail, and tells the user unless `quietly`. */
void tl_library_report(TlLibrary *self, const GError *error, bool quietly);

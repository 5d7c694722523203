/* Lists the sessions, to search, sort, open, relabel, export and delete them. It keeps itself up to
 * date, and asks where a recording has gone if it is not in its place. Signals:
 *
 *   open (const char *path, const TlImportSettings *settings)   pass to tl_library_open_async()
 *   open-apart (const char *path, const TlImportSettings *settings)   the same, in a new window
 */
#pragma once

#include "tl-library.h"

#include <adwaita.h>

#define TL_TYPE_LIBRARY_PANE (tl_library_pane_get_type())
G_DECLARE_FINAL_TYPE(TlLibraryPane, tl_library_pane, TL, LIBRARY_PANE, AdwBin)

GtkWidget *tl_library_pane_new(TlLibrary *library);
/* Adds the sessions of a session file. If it is one, its recording is then opened or asked for. */
void tl_library_pane_import(TlLibraryPane *self, const char *path);
/* Marks the session that the window shows; 0 for none. */
void tl_library_pane_set_current(TlLibraryPane *self, int64_t session_id);

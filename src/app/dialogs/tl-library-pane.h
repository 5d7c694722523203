/* Lists the sessions, to search, open, rename and delete them. It keeps itself up to date, and
 * asks where a recording has gone if it is not in its place. From 300 pixels wide. Signal:
 *
 *   open (const char *path, const TlImportSettings *settings)   pass to tl_library_open_async()
 */
#pragma once

#include "tl-library.h"

#include <adwaita.h>

#define TL_TYPE_LIBRARY_PANE (tl_library_pane_get_type())
G_DECLARE_FINAL_TYPE(TlLibraryPane, tl_library_pane, TL, LIBRARY_PANE, AdwBin)

GtkWidget *tl_library_pane_new(TlLibrary *library);
/* Marks the session that the window shows; 0 for none. */
void tl_library_pane_set_current(TlLibraryPane *self, int64_t session_id);

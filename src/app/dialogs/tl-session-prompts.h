/* The questions that the library asks about one session. */
#pragma once

#include "tl-library.h"

#include <adwaita.h>

/* These two act on the answer themselves. */
void tl_prompt_rename(GtkWidget *parent, TlLibrary *library, const TlSession *session);
void tl_prompt_delete(GtkWidget *parent, TlLibrary *library, const TlSession *session);

/* For a file that is gone or modified. It shows the notes, which may be all that is left, and
 * responds "locate", "open" or "cancel". */
AdwMessageDialog *tl_prompt_lost_file(GtkWidget *parent, const TlSession *session);

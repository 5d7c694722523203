/* The questions that are asked about one session and its files. */
#pragma once

#include "tl-chooser.h"
#include "tl-library.h"

#include <adwaita.h>

/* What the prompts are made of: a dialog that responds "cancel", its "confirm" and its field. */
AdwMessageDialog *tl_prompt_new(GtkWidget *parent, const char *heading, const char *body);
void tl_prompt_add_confirmation(AdwMessageDialog *dialog, const char *label);
GtkWidget *tl_prompt_entry_new(const char *text, const char *purpose);

/* These three act on the answer themselves. */
void tl_prompt_patient(GtkWidget *parent, TlLibrary *library, const TlSession *session);
void tl_prompt_rename(GtkWidget *parent, TlLibrary *library, const TlSession *session);
void tl_prompt_delete(GtkWidget *parent, TlLibrary *library, const TlSession *session);

/* For a file that is gone or modified. It shows what was written, which may be all that is left,
 * and responds "locate", "open" or "cancel". */
AdwMessageDialog *tl_prompt_lost_file(GtkWidget *parent, const TlSession *session);

/* For a file that is read together with its neighbours. If a sandbox was given that file alone,
 * explains this, asks for the folder and passes the file's path in there to `chosen`; otherwise
 * passes `path` at once. `owner` is a widget, as for tl_choose_file(). */
void tl_prompt_for_folder(void *owner, const char *path, TlFileChosen chosen);

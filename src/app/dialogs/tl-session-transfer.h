/* Exports a session from the window, and finds the recording of one that has moved. */
#pragma once

#include "tl-session-file.h"

#include <adwaita.h>

/* Asks for a file and writes it. The outcome is told over the window that holds `widget`. */
void tl_prompt_export_session(GtkWidget *widget, TlLibrary *library, const TlSession *session);

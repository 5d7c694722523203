/* A menu of the recordings opened last. They come from the library, never from the desktop's
 * shared list. It activates win.open-file. */
#pragma once

#include "tl-library.h"

#include <gtk/gtk.h>

void tl_recent_button_bind(GtkMenuButton *button, TlLibrary *library);

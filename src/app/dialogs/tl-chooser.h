/* Asks the user for a file or a folder. */
#pragma once

#include <gtk/gtk.h>

typedef void (*TlFileChosen)(void *owner, const char *path);

/* Asks for a file to write, if there is a `suggested_name`, or else for one to read. `chosen` is
 * not called if the user declines or `owner`, a widget, goes first. */
void tl_choose_file(void *owner, const char *title, const char *suggested_name,
                    TlFileChosen chosen);
void tl_choose_folder(void *owner, const char *title, TlFileChosen chosen);

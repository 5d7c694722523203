/* Checks a window for what would shut someone out. */
#pragma once

#include <gtk/gtk.h>

/* A line for each control or plot on screen that has no accessible name or that Tab does not
 * reach, and one if the window cannot fit 1024 x 600 with its texts 30% longer. It leaves them so.
 * Needs GTK_A11Y=test. */
char *tl_barriers_find(GtkWindow *window);

/* Asks for a time, elapsed or by the clock as the display is, and goes there. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

void tl_prompt_go_to_time(GtkWidget *widget, TlDocument *document);

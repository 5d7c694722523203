/* How many pixels make a millimetre on the screen that a widget is on. */
#pragma once

#include "tl-preferences.h"

#include <adwaita.h>

/* As calibrated, else as the screen reports if that is plausible, else for 96 to the inch. */
double tl_screen_px_per_mm(GtkWidget *widget, TlPreferences *preferences);

/* Asks the user to match a ruler, and saves the answer. */
void tl_screen_calibrate(GtkWidget *widget, TlPreferences *preferences);

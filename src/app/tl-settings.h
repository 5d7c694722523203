/* The application's GSettings, whether or not it is installed and the desktop keeps settings. */
#pragma once

#include "tl-base.h"

/* Fails only if no schema is installed and the built-in one cannot be unpacked. */
GSettings *tl_settings_new(GError **error);

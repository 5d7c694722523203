/* What a channel's label and unit mean, and how import settings fill them in. */
#pragma once

#include "tl-recording.h"

/* 0 for anything that is not plainly a voltage. */
double tl_unit_microvolts(const char *unit);
/* Whether `unit` is a voltage or another unit that physiological recordings use. */
bool tl_unit_is_known(const char *unit);

/* Applies the import settings, then sets placeholders, `missing`, kinds and conversions. */
bool tl_channels_complete(TlRecording *recording, GError **error);

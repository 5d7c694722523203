/* Says what a file seems to be when no reader takes it. */
#pragma once

#include "tl-reader.h"

/* Whether it has the marks of a format that is not read. */
bool tl_foreign_is_known(const TlProbe *probe);
/* Sets TL_ERROR_UNSUPPORTED with the best advice there is, and returns false. */
bool tl_foreign_refuse(const TlProbe *probe, GError **error);

/* Reads what people type into a field, the same in every locale. */
#pragma once

#include "tl-base.h"

/* A plain decimal with a point or a comma. NaN for anything else, and for "1,000", which is a
 * thousand to some and one to others. */
double tl_typed_number(const char *text);
/* Seconds from "75.5", "1:15.5" or "0:01:15.5"; else NaN. */
double tl_typed_time_s(const char *text);
/* Names between commas, semicolons, tabs or line ends, or, with none of those, between spaces. */
GStrv tl_typed_names(const char *text);
/* A number as tl_typed_number() reads it back. */
char *tl_typed_from_number(double value);

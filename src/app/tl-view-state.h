/* The selection as a session stores it. */
#pragma once

#include "tl-selection.h"

JsonObject *tl_view_state_save(TlSelection *selection);
/* Members that are missing or out of range keep their present values; so does all of a state from
 * a newer version. With `keep_place`, the visible time and what is selected stay as they are. */
void tl_view_state_restore(TlSelection *selection, JsonObject *state, bool keep_place);

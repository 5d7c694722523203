/* The choice of explanation as radio actions, each of whose states is a string:
 *
 *   method    as on the command line
 *   layer     a CAM's layer; "" for the default
 *   rules     LRP's rules; "" for the default
 *   class     its index
 *   compare   "", a method, or a class's index
 */
#pragma once

#include "tl-document.h"

/* `document` must live as long as the group. */
GActionGroup *tl_explain_actions_new(TlDocument *document);
/* Sets the states from the document. */
void tl_explain_actions_update(GActionGroup *group, TlDocument *document);

/* Files as a sandbox sees them. The desktop's document portal shows a file that the user has chosen
 * alone in a folder of its own, and a chosen folder with all that is in it. */
#pragma once

#include "tl-base.h"

/* Whether `path` lies anywhere in the portal's tree. */
bool tl_portal_holds(const char *path);
/* Whether it is a file that was granted without its folder. It need not exist yet. */
bool tl_portal_is_lone(const char *path);

/* For such a file whose neighbours are needed: sets an error that says so, and returns false. */
bool tl_portal_fail_for_folder(const char *path, GError **error);
/* Whether `error`, which may be NULL, is that one. */
bool tl_portal_wants_folder(const GError *error);

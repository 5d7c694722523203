/* Finds the files that belong together, on file systems that mind letter case. */
#pragma once

#include "tl-recording.h"

/* The extension with its dot, or "". */
const char *tl_path_extension(const char *path);
/* The file name without folder and extension. */
char *tl_path_stem(const char *path);

/* The file called `name`, in any letter case, in the folder of `path`; or NULL. */
char *tl_sidecar_beside(const char *path, const char *name);
/* The file with the stem of `path` and this extension; or NULL. */
char *tl_sidecar_with_extension(const char *path, const char *extension);

/* The file that the header at `header_path` names. If that is missing, the file called `renamed`
 * is used, with a warning; NULL stands for the header's stem with the named extension. A header
 * can lead only into its own folder and those below it. */
char *tl_sidecar_find(TlRecording *recording, const char *header_path, const char *named,
                      const char *renamed, GError **error);

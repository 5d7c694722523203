/* Stands between a MAT file and matio, which trusts the sizes that a file declares and returns
 * zeros for data that are not there. */
#pragma once

#include "tl-reader.h"

#define TL_MAT_HEADER_BYTES 128

typedef enum {
    TL_MAT_NONE,
    TL_MAT_V4,
    TL_MAT_V5, /* and 6 and 7, which share its structure */
    TL_MAT_V73,
} TlMatVersion;

TlMatVersion tl_mat_version(const TlProbe *probe);

/* Checks that every matrix of a version 4 file is whole. */
bool tl_mat_check_v4(const TlFile *file, GError **error);

/* An uncompressed copy of a version 5 file in which every array has been checked, and those of
 * no use here (sparse, complex, objects, functions) are empty. */
TlFile *tl_mat_copy_v5(const TlProbe *probe, GError **error);

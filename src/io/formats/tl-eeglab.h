/* An EEGLAB dataset within a MAT file. */
#pragma once

#include "tl-mat-file.h"

/* Whether there is one. `dataset` gets its structure, or NULL if its fields are variables. */
bool tl_eeglab_find(const TlMatFile *file, matvar_t **dataset);
bool tl_eeglab_open(TlRecording *recording, const TlMatFile *file, matvar_t *dataset,
                    GError **error);

/* A MAT file of any version, open in matio. Only one is open at a time, as HDF5 requires. */
#pragma once

#include "tl-reader.h"

#include <matio.h>

typedef struct {
    const TlFile *file;
    TlFile *copy;
    mat_t *mat;
    GPtrArray *variables; /* matvar_t, described but not yet read */
} TlMatFile;

TlMatFile *tl_mat_file_open(const TlProbe *probe, GError **error);
void tl_mat_file_free(TlMatFile *file);

/* Each of these takes NULL for an array that is not there. */
size_t tl_mat_count(const matvar_t *array);
bool tl_mat_is_numeric(const matvar_t *array);
/* A field of one element of a structure or, if that is NULL, a variable of the file. */
matvar_t *tl_mat_member(const TlMatFile *file, matvar_t *structure, size_t index, const char *name);
/* The first value, or NaN. */
double tl_mat_number(const TlMatFile *file, matvar_t *array);
/* One row of a character matrix, one text of a cell array, or a number as text; else NULL. */
char *tl_mat_text(const TlMatFile *file, matvar_t *array, size_t index);

/* Unpacks a numeric array, in MATLAB's order, as the samples of the recording's channels. */
bool tl_mat_load_samples(const TlMatFile *file, matvar_t *array, TlRecording *recording,
                         bool multiplexed, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMatFile, tl_mat_file_free)

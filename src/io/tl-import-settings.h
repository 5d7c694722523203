/* What a user says about a file that does not describe itself. */
#pragma once

#include "tl-json.h"

/* Zero and NULL mean "not given". */
typedef struct {
    double rate_hz;
    GStrv labels;
    char *unit;
    char *variable;         /* which matrix of a MAT file */
    GStrv annotation_files; /* annotation-only files whose events join the recording's */
} TlImportSettings;

TlImportSettings *tl_import_settings_new(void);
TlImportSettings *tl_import_settings_copy(const TlImportSettings *settings);
void tl_import_settings_free(TlImportSettings *settings);

/* The settings of a known data set, such as "adhd-children". TL_ERROR_USAGE for another name. */
TlImportSettings *tl_import_settings_new_preset(const char *name, GError **error);
/* The name of a preset with this many channels, or NULL. */
const char *tl_import_settings_suggest_preset(size_t n_channels);

JsonObject *tl_import_settings_to_json(const TlImportSettings *settings);
TlImportSettings *tl_import_settings_from_json(JsonObject *object, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlImportSettings, tl_import_settings_free)

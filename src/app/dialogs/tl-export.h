/* One file to be exported. */
#pragma once

#include "tl-edf-writer.h"
#include "tl-subject.h"

typedef enum {
    TL_EXPORT_PNG,
    TL_EXPORT_SVG,
    TL_EXPORT_CSV,
    TL_EXPORT_NPY,
    TL_EXPORT_EDF,
} TlExportFormat;

typedef struct {
    TlExportFormat format;
    TlSubject subject; /* for EDF+, the recording alone */
    TlEdfExport edf;
    GArray *events; /* behind `edf.extra_events`, or NULL */
    char *path;
} TlExport;

/* A file's name without its folder and extension. */
char *tl_export_stem(const char *path);
/* Adds the extension if it is lacking. Fails if that names a file that the chooser has not asked
 * about, or one of `recording`'s, which may be NULL. */
char *tl_export_complete_path(const char *chosen, const char *extension,
                              const TlRecording *recording, GError **error);

/* For the file chooser. An anonymous export does not repeat the recording's file name. */
char *tl_export_suggest_name(const TlExport *export);
/* Sets `path`, adding the format's extension if it is lacking. Fails if that would replace the
 * recording, or a file that the chooser has not asked about. */
bool tl_export_set_path(TlExport *export, const char *chosen, GError **error);
/* Blocks. Computes first whatever the file needs and the analysis lacks. */
bool tl_export_write(TlExport *export, const TlProgress *progress, GError **error);
void tl_export_free(TlExport *export);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlExport, tl_export_free)

/* The marks of formats that Tracelight does not read. */
#include "tl-foreign.h"

#include "tl-portal.h"
#include "tl-sidecar.h"

#define MARK(offset, text) offset, text, sizeof(text) - 1

typedef enum {
    VENDOR,
    ARCHIVE,
    OTHER,
} Kind;

typedef struct {
    const char *name;
    Kind kind;
    size_t offset;
    const char *mark;
    size_t mark_size;
    const char *extensions; /* for the formats that have no published mark */
} Foreign;

static const Foreign formats[] = {
    {"Nihon Kohden", VENDOR, MARK(0, "EEG-1")},
    {"Nihon Kohden", VENDOR, MARK(0, "EEG-2")},
    {"Nihon Kohden", VENDOR, MARK(0, "QI-403A")},
    {"Nihon Kohden", VENDOR, MARK(0, "DAE-2100")},
    {"Micromed", VENDOR, MARK(0, "* MICROMED")},
    {"Persyst", VENDOR, MARK(0, "[FileInfo]")},
    {"GDF", VENDOR, MARK(0, "GDF ")},
    {"Neuroscan", VENDOR, MARK(0, "Version 3.0")},
    {"ANT Neuro", VENDOR, MARK(8, "CNT ")},
    {"FIF", VENDOR, MARK(0, "\0\0\0\x64\0\0\0\x1F")},
    {"XDF", VENDOR, MARK(0, "XDF:")},
    {"DICOM", VENDOR, MARK(128, "DICM")},
    {"SCP-ECG", VENDOR, MARK(16, "SCPECG")},
    {"ISHNE", VENDOR, MARK(0, "ISHNE1.0")},
    {"HDF5", VENDOR, MARK(0, "\x89HDF")},
    {"ZIP", ARCHIVE, MARK(0, "PK\3\4")},
    {"gzip", ARCHIVE, MARK(0, "\x1F\x8B\x08")},
    {"Microsoft Office", ARCHIVE, MARK(0, "\xD0\xCF\x11\xE0")},
    {"PDF", OTHER, MARK(0, "%PDF")},
    {"PNG", OTHER, MARK(0, "\x89PNG")},
    {"JPEG", OTHER, MARK(0, "\xFF\xD8\xFF")},
    {"XML", VENDOR, MARK(0, "<?xml")},
    {"Natus (XLTEK)", VENDOR, .extensions = ".erd|.ent|.etc|.stc|.snc|.vtc"},
    {"Natus (Nicolet)", VENDOR, .extensions = ".e"},
    {"Micromed", VENDOR, .extensions = ".trc|.vwr"},
    {"Nihon Kohden", VENDOR, .extensions = ".21e|.pnt"},
    {"Cadwell", VENDOR, .extensions = ".ezdata|.eas"},
    {"Neuroelectrics NEDF", VENDOR, .extensions = ".nedf"},
};

static const Foreign *find_by_mark(const TlProbe *probe)
{
    for (const Foreign *f = formats; f < formats + G_N_ELEMENTS(formats); f++)
        if (f->mark != NULL && memcmp(probe->bytes + f->offset, f->mark, f->mark_size) == 0)
            return f;
    return NULL;
}

static const Foreign *find_by_extension(const char *extension)
{
    for (const Foreign *f = formats; f < formats + G_N_ELEMENTS(formats); f++)
        if (f->extensions != NULL && tl_text_is_one_of(extension, f->extensions))
            return f;
    return NULL;
}

/* Several makers call their files .eeg; what lies beside one tells them apart. */
static const Foreign *find_by_company(const char *path)
{
    static const char *const extensions[] = {".erd", ".stc", ".ent", ".21e", ".pnt"};
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        g_autofree char *found = tl_sidecar_with_extension(path, extensions[i]);
        if (found != NULL)
            return find_by_extension(extensions[i]);
    }
    return NULL;
}

bool tl_foreign_is_known(const TlProbe *probe)
{
    /* A table may well be headed "EEG-1,EEG-2". */
    const Foreign *found = find_by_mark(probe);
    return found != NULL && (memchr(probe->bytes, 0, probe->size) != NULL ||
                             !g_str_equal(found->name, "Nihon Kohden"));
}

bool tl_foreign_refuse(const TlProbe *probe, GError **error)
{
    const char *path = probe->file->path;
    const char *extension = tl_path_extension(path);
    const Foreign *found = find_by_mark(probe);
    if (found == NULL)
        found = find_by_extension(extension);
    if (found == NULL && tl_text_is_one_of(extension, ".eeg"))
        found = find_by_company(path);
    if (found != NULL)
        return tl_fail(
            error, TL_ERROR_UNSUPPORTED,
            found->kind == VENDOR ? _("%s: seems to be in the %s format, which Tracelight does not "
                                      "read. Export it as EDF from the program that made it.")
            : found->kind == ARCHIVE
                ? _("%s: seems to be a %s file. Unpack it or, if it is a workbook, save it as CSV.")
                : _("%s: seems to be a %s file, not a recording."),
            path, found->name);
    if (tl_text_is_one_of(extension, ".eeg|.dat|.fdt|.vmrk|.atr|.info") && tl_portal_is_lone(path))
        return tl_portal_fail_for_folder(path, error);
    if (tl_text_is_one_of(extension, ".eeg|.dat|.fdt|.vmrk|.atr"))
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("%s: needs its header (.vhdr, .hea or .set), and none in its folder names "
                         "it. If it comes from a clinical system such as Natus or Nihon Kohden, "
                         "export it as EDF."),
                       path);
    if (tl_text_is_one_of(extension, ".csv|.tsv|.txt|.easy"))
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("%s: is not a recording: it is not plain text with rows of numbers"),
                       path);
    if (tl_text_is_one_of(extension, ".edf|.bdf|.mat|.set|.acq|.wav|.flac|.vhdr|.hea"))
        return tl_fail(
            error, TL_ERROR_UNSUPPORTED,
            _("%s: does not start as a %s file does; it is damaged, truncated or not a recording"),
            path, extension);
    return tl_fail(error, TL_ERROR_UNSUPPORTED,
                   _("%s: is not a recording in a format that Tracelight reads. If it is a "
                     "recording, export it as EDF."),
                   path);
}

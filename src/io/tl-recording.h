/* A recording in any format, read lazily. It is immutable once open; any thread may read it. */
#pragma once

#include "tl-import-settings.h"

typedef enum {
    TL_CHANNEL_EEG,
    TL_CHANNEL_ECG,
    TL_CHANNEL_TRIGGER,
    TL_CHANNEL_OTHER,
} TlChannelKind;

typedef struct {
    char *label; /* UTF-8, as in the file or the import settings */
    char *unit;  /* the file's own; "" if it gives none */
    double rate_hz;
    int64_t n_samples;
    double microvolts_per_unit; /* 0 if the unit is not a known voltage */
    TlChannelKind kind;
    bool usable; /* false for a placeholder, which reads as NaN */
} TlChannel;

typedef enum {
    TL_EVENT_ANNOTATION,
    TL_EVENT_TRIGGER,
} TlEventSource;

typedef struct {
    double onset_s;
    double duration_s;
    char *text;
    TlEventSource source;
} TlEvent;

/* A stretch recorded without a break. Samples are stored back to back, so the sample at true time
 * t in a span has the index (t - onset_s + stored_s) * rate_hz. What lies between spans is a gap;
 * spans that touch (epochs, boundaries) still mark a break that no filter or segment may cross. */
typedef struct {
    double onset_s;
    double duration_s;
    double stored_s;
} TlSpan;

/* What neither the file nor the import settings say. Placeholders stand in, for a preview. */
typedef enum {
    TL_MISSING_RATE = 1 << 0,
    TL_MISSING_LABELS = 1 << 1,
    TL_MISSING_UNIT = 1 << 2,
    TL_MISSING_VARIABLE = 1 << 3, /* several of `variables` could be the signal */
} TlMissing;

/* Times are seconds from the first sample. Only readers write these members. */
typedef struct {
    char *path;         /* absolute; the header's, if a sidecar was opened */
    const char *format; /* "EDF+C", "MAT", ... */
    double duration_s;  /* to the end of the last span, gaps included */
    TlChannel *channels;
    size_t n_channels;
    TlEvent *events; /* by onset */
    size_t n_events;
    TlSpan *spans; /* by onset; at least one if there are samples */
    size_t n_spans;
    GStrv warnings;             /* never NULL */
    uint32_t missing;           /* TlMissing bits */
    GStrv variables;            /* the matrices to choose from, largest first, or NULL */
    char *patient;              /* identity as the file gives it, or NULL; never log it */
    GDateTime *start;           /* wall-clock time of the first sample, or NULL */
    bool synthetic;             /* the file says that Tracelight generated it */
    bool events_pending;        /* tl_recording_open_quick() left `events` incomplete */
    TlImportSettings *settings; /* those it was opened with; never NULL */
    struct TlRecordingSource *source;
} TlRecording;

/* Recognises the format by content. `settings` may be NULL. Succeeds even if `missing` is set. */
TlRecording *tl_recording_open(const char *path, const TlImportSettings *settings, GError **error);
/* The same, for a first page at once: skips the events that take a pass over a whole EDF or BDF
 * file to find. If `events_pending` is set, open it again in full, off the main loop; only the
 * events, the warnings and the breaks and invalid samples that annotations mark can differ. */
TlRecording *tl_recording_open_quick(const char *path, const TlImportSettings *settings,
                                     GError **error);
TlRecording *tl_recording_ref(TlRecording *recording);
void tl_recording_unref(TlRecording *recording);

/* Fails with TL_ERROR_INCOMPLETE, naming the option to give, if any of the `needed` is missing. */
bool tl_recording_require(const TlRecording *recording, uint32_t needed, GError **error);

/* Reads stored samples [first, first + count) of channels that share one rate into `out`, one row
 * of `count` for each, in the file's unit. Invalid samples and those out of range are NaN. */
bool tl_recording_read(const TlRecording *recording, const size_t *channels, size_t n_channels,
                       int64_t first, size_t count, double *out, GError **error);

/* Whether `path` is the recording's header or one of its sidecars, which nothing may write over. */
bool tl_recording_owns_file(const TlRecording *recording, const char *path);
/* Fails with TL_ERROR_USAGE if it is. */
bool tl_recording_check_output(const TlRecording *recording, const char *path, GError **error);

/* A hexadecimal digest of the content, sidecars included. Reads every byte: not for the main loop
 * and not before the first page. */
char *tl_recording_fingerprint(const TlRecording *recording, GCancellable *cancellable,
                               GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRecording, tl_recording_unref)

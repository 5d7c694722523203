/* What a format implements, and what it calls to describe a recording. Private to this folder, but
 * for the reader in events/ whose file is another recording. */
#pragma once

#include "tl-layout.h"
#include "tl-limits.h"
#include "tl-lines.h"
#include "tl-recording.h"

#define TL_PROBE_BYTES 8192

/* The start of a file, to recognise it by. */
typedef struct {
    const TlFile *file;
    uint8_t bytes[TL_PROBE_BYTES + 1]; /* NUL after `size` */
    size_t size;
} TlProbe;

typedef struct {
    bool (*sniff)(const TlProbe *probe);
    /* Sets `format`, the channels and whatever else the file says. What it does not say stays
     * zero or NULL. The file lives as long as the recording. */
    bool (*open)(TlRecording *recording, const TlProbe *probe, GError **error);
    /* Fills `rows[i]` from `channels[i]`. The channels are usable and hold the whole range. */
    bool (*read)(const TlRecording *recording, const size_t *channels, size_t n_channels,
                 int64_t first, size_t count, double *const *rows, GError **error);
} TlReader;

#define TL_ALL_CHANNELS SIZE_MAX

/* Stored time in which a channel reads as invalid, whatever its file holds. */
typedef struct {
    size_t channel;
    double from_s;
    double to_s;
} TlBlank;

typedef struct TlRecordingSource {
    const TlReader *reader;
    bool quick;
    TlLayout *layouts; /* one a channel, for tl_reader_read_layouts() */
    void *state;       /* the reader's own */
    GDestroyNotify free_state;
    GPtrArray *files; /* TlFile: those kept open */
    GPtrArray *paths; /* every file the recording is made of, in a fixed order */
    GArray *events;
    size_t event_text_bytes;
    GArray *spans;
    GArray *breaks; /* true times at which spans are yet to be split */
    GArray *blanks;
    GPtrArray *warnings;
} TlRecordingSource;

/* An empty recording for a reader to fill, and the checks and defaults that complete it. */
TlRecording *tl_recording_new(const char *path, const TlImportSettings *settings);
bool tl_recording_finish(TlRecording *recording, GError **error);

/* Makes zeroed, usable channels and layouts. */
bool tl_reader_set_channels(TlRecording *recording, int64_t count, GError **error);
/* Refuses a number of events that is past the limit. */
bool tl_reader_check_event_count(const TlRecording *recording, int64_t count, GError **error);
bool tl_reader_add_event(TlRecording *recording, double onset_s, double duration_s,
                         const char *text, TlEventSource source, GError **error);
/* Spans come in order. A reader that adds none gets one over all its samples. */
bool tl_reader_add_span(TlRecording *recording, double onset_s, double duration_s, GError **error);
/* Cuts the channels, which are described already, into touching spans of this many samples. */
bool tl_reader_add_epochs(TlRecording *recording, int64_t per_epoch, GError **error);
/* The true time of a time in the stored samples, by the spans added so far. */
double tl_reader_true_time_s(const TlRecording *recording, double stored_s);
/* Marks a break in the signal at which no time is lost. Goes with an event. */
void tl_reader_add_break(TlRecording *recording, double time_s);
/* The same for samples that are invalid. The spans must have been added. */
void tl_reader_add_blank(TlRecording *recording, size_t channel, double onset_s, double duration_s);
void tl_reader_warn(TlRecording *recording, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Warns that `present` samples a channel are there where the header promises `declared`. */
void tl_reader_warn_length(TlRecording *recording, int64_t declared, int64_t present);

/* The rate to use where the file states none: the given one, or else a placeholder. */
double tl_reader_fallback_rate(TlRecording *recording);
bool tl_reader_check_rate(const TlRecording *recording, double rate_hz, GError **error);

/* Counts a file as part of the recording. */
void tl_reader_add_path(TlRecording *recording, const char *path);
/* Both files belong to the recording. */
const TlFile *tl_reader_open_file(TlRecording *recording, const char *path, GError **error);
TlFile *tl_reader_new_scratch(TlRecording *recording, GError **error);

/* Gives every channel its part of a matrix that starts `file`. */
void tl_reader_set_matrix(TlRecording *recording, const TlFile *file, TlSampleType type,
                          bool multiplexed, bool big_endian, int64_t n_samples);
/* TlReader.read for the formats that `layouts` describes. */
bool tl_reader_read_layouts(const TlRecording *recording, const size_t *channels, size_t n_channels,
                            int64_t first, size_t count, double *const *rows, GError **error);

/* The first line of a text file that is neither empty nor starts with one of `comment_marks`, and
 * the one after it, as far as they exist. */
GStrv tl_probe_first_lines(const TlProbe *probe, const char *comment_marks);

/* A wall-clock time, which has no zone and is kept as UTC; NULL if there is no such time. */
GDateTime *tl_reader_date(int64_t year, int64_t month, int64_t day, double seconds);

extern const TlReader tl_acq_reader;
extern const TlReader tl_brainvision_reader;
extern const TlReader tl_edf_reader;
extern const TlReader tl_table_reader;
extern const TlReader tl_wfdb_reader;
extern const TlReader tl_mat_reader;
extern const TlReader tl_sound_reader;

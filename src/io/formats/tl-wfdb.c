/* A WFDB record of one segment or many, and the way from its channels to their signal files. */
#include "tl-wfdb.h"

#include "tl-channels.h"
#include "tl-sidecar.h"

#include <math.h>

#define BLOCK_VALUES (1 << 17)
#define MAX_FRAME_SLOTS (1 << 20)
#define MAX_LINKS (1 << 24)

typedef struct {
    TlWfdbHeader *header;
    int64_t first_frame;
    int64_t n_frames;
    GArray *groups;
    const TlWfdbSignal **signals; /* for each channel; NULL where the segment lacks it */
} Segment;

typedef struct {
    GPtrArray *segments; /* those that have samples, in order */
    int64_t *per_frame;  /* for each channel */
    TlFile *scratch;
} Record;

static void clear_group(void *data)
{
    g_free(((TlWfdbGroup *)data)->path);
}

static void free_segment(void *data)
{
    Segment *segment = data;
    tl_wfdb_header_free(segment->header);
    g_array_unref(segment->groups);
    g_free(segment->signals);
    g_free(segment);
}

static void free_record(void *data)
{
    Record *record = data;
    g_ptr_array_unref(record->segments);
    g_free(record->per_frame);
    g_free(record);
}

/* When a record is renamed, each of its files changes the old name for the new. */
static char *find_file(TlRecording *recording, const TlWfdbHeader *header, const char *named,
                       bool only_file, GError **error)
{
    g_autofree char *stem = tl_path_stem(header->path);
    const char *rest = tl_text_after(named, header->name);
    g_autofree char *renamed = rest != NULL ? g_strconcat(stem, rest, NULL)
                               : only_file  ? NULL
                                            : g_strdup(named);
    char *path = tl_sidecar_find(recording, header->path, named, renamed, error);
    if (path != NULL)
        tl_reader_add_path(recording, path);
    return path;
}

static bool add_groups(TlRecording *recording, Segment *segment, GError **error)
{
    Record *record = recording->source->state;
    TlWfdbSignal *signals = (void *)segment->header->signals->data;
    const size_t n = segment->header->signals->len;
    for (size_t first = 0, end = 0; first < n; first = end) {
        TlWfdbGroup group = {.format = signals[first].format, .offset = signals[first].offset};
        for (; end < n && g_str_equal(signals[end].file, signals[first].file); end++) {
            signals[end].group = segment->groups->len;
            signals[end].slot = group.n_slots;
            group.n_slots += (size_t)signals[end].per_frame;
        }
        if (group.n_slots > MAX_FRAME_SLOTS)
            return tl_fail(error, TL_ERROR_LIMIT,
                           _("%s: has more samples a frame than the limit of %d"), recording->path,
                           MAX_FRAME_SLOTS);
        group.n_signals = end - first;
        const bool stored = group.format != 0 && !g_str_equal(signals[first].file, "~");
        group.path = stored ? find_file(recording, segment->header, signals[first].file,
                                        group.n_signals == n, error)
                            : NULL;
        const bool measured = !stored || (group.path != NULL &&
                                          tl_wfdb_group_measure(recording, &group, signals + first,
                                                                &record->scratch, error));
        g_array_append_val(segment->groups, group);
        if (!measured)
            return false;
    }
    return true;
}

/* Takes `header`. A length of 0 is that of the longest file. */
static Segment *add_segment(TlRecording *recording, TlWfdbHeader *header, int64_t first_frame,
                            int64_t n_frames, GError **error)
{
    Segment *segment = g_new(Segment, 1);
    *segment =
        (Segment){header, first_frame, n_frames, g_array_new(FALSE, FALSE, sizeof(TlWfdbGroup)),
                  g_new0(const TlWfdbSignal *, recording->n_channels)};
    g_array_set_clear_func(segment->groups, clear_group);
    g_ptr_array_add(((Record *)recording->source->state)->segments, segment);
    if (!add_groups(recording, segment, error))
        return NULL;
    int64_t longest = 0;
    for (size_t i = 0; i < segment->groups->len; i++) {
        const TlWfdbGroup *group = &g_array_index(segment->groups, TlWfdbGroup, i);
        longest = MAX(longest, group->n_frames);
        if (group->path != NULL && group->n_frames < n_frames)
            tl_reader_warn_length(recording, n_frames, group->n_frames);
    }
    segment->n_frames = n_frames > 0 ? MIN(n_frames, longest) : longest;
    return segment;
}

static bool describe_channels(TlRecording *recording, const TlWfdbHeader *header,
                              double frame_rate_hz, GError **error)
{
    Record *record = recording->source->state;
    if (!tl_reader_set_channels(recording, header->signals->len, error))
        return false;
    record->per_frame = g_new0(int64_t, recording->n_channels + 1);
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlWfdbSignal *signal = &g_array_index(header->signals, TlWfdbSignal, i);
        record->per_frame[i] = signal->per_frame;
        recording->channels[i].label = g_strdup(signal->label);
        recording->channels[i].unit = g_strdup(signal->unit);
        recording->channels[i].rate_hz = frame_rate_hz * (double)signal->per_frame;
        recording->channels[i].usable = false;
    }
    return true;
}

/* Brings a signal to its channel's unit, if it can be a part of that channel at all. */
static bool fit_signal(const TlChannel *channel, int64_t per_frame, TlWfdbSignal *signal)
{
    const double ratio = g_ascii_strcasecmp(signal->unit, channel->unit) == 0
                             ? 1
                             : tl_unit_microvolts(channel->unit) / tl_unit_microvolts(signal->unit);
    signal->gain *= ratio;
    return isnormal(signal->gain) && signal->per_frame == per_frame;
}

/* With a layout segment, signals are matched by label; else by position. */
static void link_signals(TlRecording *recording, Segment *segment, bool by_label)
{
    const Record *record = recording->source->state;
    for (size_t i = 0; i < segment->header->signals->len; i++) {
        TlWfdbSignal *signal = &g_array_index(segment->header->signals, TlWfdbSignal, i);
        size_t c = by_label ? 0 : i;
        while (by_label && c < recording->n_channels &&
               (segment->signals[c] != NULL ||
                !g_str_equal(signal->label, recording->channels[c].label)))
            c++;
        if (g_array_index(segment->groups, TlWfdbGroup, signal->group).path == NULL)
            continue;
        if (c >= recording->n_channels ||
            !fit_signal(&recording->channels[c], record->per_frame[c], signal)) {
            tl_reader_warn(
                recording,
                _("Signal “%s” does not fit the record in some segments and was left out there."),
                signal->label);
            continue;
        }
        if (!signal->calibrated)
            tl_reader_warn(
                recording,
                _("Signal “%s” is not calibrated; WFDB's default of 200 counts a unit was used."),
                signal->label);
        segment->signals[c] = signal;
        recording->channels[c].usable = true;
    }
}

static TlWfdbHeader *read_part_header(TlRecording *recording, const TlWfdbHeader *master,
                                      const TlWfdbPart *part, GError **error)
{
    g_autofree char *named = g_strconcat(part->name, ".hea", NULL);
    g_autofree char *path = find_file(recording, master, named, false, error);
    g_autoptr(TlFile) file = path != NULL ? tl_file_open(path, error) : NULL;
    g_autoptr(TlWfdbHeader) header = file != NULL ? tl_wfdb_header_read(file, error) : NULL;
    if (header != NULL && (header->parts->len > 0 ||
                           !(fabs(header->frame_rate_hz / master->frame_rate_hz - 1) < 1e-6)))
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("%s: cannot be a segment: it has segments, or a rate, of its own"),
                            path);
    return g_steal_pointer(&header);
}

static bool open_parts(TlRecording *recording, const TlWfdbHeader *master, int64_t *n_frames,
                       GError **error)
{
    const Record *record = recording->source->state;
    const bool by_label = g_array_index(master->parts, TlWfdbPart, 0).n_frames == 0;
    size_t n_links = 0;
    for (size_t i = 0; i < master->parts->len; i++) {
        const TlWfdbPart *part = &g_array_index(master->parts, TlWfdbPart, i);
        *n_frames += part->n_frames;
        if (g_str_equal(part->name, "~"))
            continue;
        g_autoptr(TlWfdbHeader) header = read_part_header(recording, master, part, error);
        if (header == NULL || (record->per_frame == NULL &&
                               !describe_channels(recording, header, master->frame_rate_hz, error)))
            return false;
        n_links += recording->n_channels + 16 * (size_t)header->signals->len;
        if (n_links > MAX_LINKS || *n_frames > (int64_t)1 << 40)
            return tl_fail(error, TL_ERROR_LIMIT,
                           _("%s: has too many signals or samples over all its segments"),
                           recording->path);
        if (part->n_frames == 0)
            continue;
        Segment *segment = add_segment(recording, g_steal_pointer(&header),
                                       *n_frames - part->n_frames, part->n_frames, error);
        if (segment == NULL)
            return false;
        link_signals(recording, segment, by_label);
    }
    return true;
}

static bool open_wfdb(TlRecording *recording, const TlProbe *probe, GError **error)
{
    recording->format = "WFDB";
    g_autoptr(TlWfdbHeader) header = tl_wfdb_header_read(probe->file, error);
    if (header == NULL || !tl_reader_check_rate(recording, header->frame_rate_hz, error))
        return false;
    Record *record = recording->source->state = g_new0(Record, 1);
    recording->source->free_state = free_record;
    record->segments = g_ptr_array_new_with_free_func(free_segment);
    recording->start = g_steal_pointer(&header->start);
    const double frame_rate_hz = header->frame_rate_hz;
    int64_t n_frames = 0;
    if (header->parts->len == 0) {
        n_frames = header->n_frames;
        Segment *segment =
            describe_channels(recording, header, frame_rate_hz, error)
                ? add_segment(recording, g_steal_pointer(&header), 0, n_frames, error)
                : NULL;
        if (segment == NULL)
            return false;
        link_signals(recording, segment, false);
        n_frames = segment->n_frames;
    } else if (!open_parts(recording, header, &n_frames, error)) {
        return false;
    }
    for (size_t i = 0; i < recording->n_channels; i++)
        recording->channels[i].n_samples = n_frames * record->per_frame[i];
    g_autofree char *path = tl_sidecar_with_extension(recording->path, ".atr");
    if (path == NULL)
        return true;
    const TlFile *annotations = tl_reader_open_file(recording, path, error);
    return annotations != NULL &&
           tl_wfdb_read_annotations(recording, annotations, frame_rate_hz, error);
}

/* The part of a request that one read of a signal file serves. */
typedef struct {
    const Segment *segment;
    const size_t *channels;
    size_t n_channels;
    int64_t first;
    int64_t end;
    double *const *rows;
} Request;

static bool read_group(const Request *r, GError **error)
{
    const TlWfdbSignal *lead = r->segment->signals[r->channels[0]];
    const TlWfdbGroup *group = &g_array_index(r->segment->groups, TlWfdbGroup, lead->group);
    const int64_t n = lead->per_frame;
    const int64_t base = r->segment->first_frame;
    const int64_t from = MAX(r->first / n - base, 0);
    const int64_t to = MIN(MIN((r->end + n - 1) / n - base, r->segment->n_frames),
                           group->n_frames - lead->skew_frames);
    const int64_t step = MIN(to - from, BLOCK_VALUES / (int64_t)group->n_slots + 1);
    g_autofree double *counts = g_new(double, (size_t)MAX(step, 0) * group->n_slots);
    for (int64_t frame = from; frame < to; frame += step) {
        const int64_t n_frames = MIN(step, to - frame);
        if (!tl_wfdb_group_read(group, frame + lead->skew_frames, (size_t)n_frames, counts, error))
            return false;
        const int64_t start = (base + frame) * n;
        for (size_t c = 0; c < r->n_channels; c++) {
            const TlWfdbSignal *signal = r->segment->signals[r->channels[c]];
            for (int64_t i = MAX(r->first - start, 0); i < MIN(r->end - start, n_frames * n); i++)
                r->rows[c][start + i - r->first] =
                    (counts[(size_t)(i / n) * group->n_slots + signal->slot + (size_t)(i % n)] -
                     signal->baseline) /
                    signal->gain;
        }
    }
    return true;
}

static bool share_frames(const TlWfdbSignal *a, const TlWfdbSignal *b)
{
    return a != NULL && b != NULL && a->group == b->group && a->skew_frames == b->skew_frames;
}

/* Channels come here together only if they are of one length, and so of one rate. */
static bool read_wfdb(const TlRecording *recording, const size_t *channels, size_t n_channels,
                      int64_t first, size_t count, double *const *rows, GError **error)
{
    const Record *record = recording->source->state;
    const int64_t per_frame = record->per_frame[channels[0]];
    const int64_t end = first + (int64_t)count;
    for (size_t c = 0; c < n_channels; c++)
        for (size_t i = 0; i < count; i++)
            rows[c][i] = NAN;
    for (size_t s = 0; s < record->segments->len; s++) {
        const Segment *segment = record->segments->pdata[s];
        if (segment->first_frame * per_frame >= end ||
            (segment->first_frame + segment->n_frames) * per_frame <= first)
            continue;
        for (size_t c = 0, n = 0; c < n_channels; c += n) {
            const TlWfdbSignal *signal = segment->signals[channels[c]];
            n = 1;
            while (c + n < n_channels && share_frames(signal, segment->signals[channels[c + n]]))
                n++;
            if (signal != NULL &&
                !read_group(&(Request){segment, channels + c, n, first, end, rows + c}, error))
                return false;
        }
    }
    return true;
}

const TlReader tl_wfdb_reader = {tl_wfdb_sniff, open_wfdb, read_wfdb};

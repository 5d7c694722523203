/* Writes EDF+ in two passes: one for each channel's range and invalid stretches, one for records.
 */
#include "tl-edf-writer.h"

#include "formats/tl-edf.h"
#include "tl-edf-header.h"
#include "tl-output-file.h"

#include <math.h>

#define BLOCK_VALUES (1 << 20)
#define TIMEKEEPING_BYTES 24
#define MAX_ANNOTATION_BYTES (5 << 20)

typedef struct {
    double lowest;
    double highest;
    bool fractional;
    int64_t invalid_from; /* the sample that starts the current invalid stretch, or -1 */
    int16_t held;         /* the last valid value, which stands in for invalid ones */
} Survey;

typedef struct {
    const TlRecording *recording;
    const TlEdfExport *options;
    const TlProgress *progress;
    TlEdfPlan *plan;
    Survey *surveys;
    TlEdfScale *scales;
    double **block; /* for each channel, its samples of the records at hand */
    int64_t block_records;
    size_t record_samples;
    GPtrArray *lists;
    size_t next_list;
    size_t annotation_bytes;
    double fraction_s; /* of the first sample, after the header's whole second */
    GRegex *identity;
} Writer;

static void clear_writer(Writer *w)
{
    for (size_t i = 0; w->block != NULL && i < w->plan->n_channels; i++)
        g_free(w->block[i]);
    g_free(w->block);
    g_free(w->surveys);
    g_free(w->scales);
    g_clear_pointer(&w->lists, g_ptr_array_unref);
    g_clear_pointer(&w->identity, g_regex_unref);
    tl_edf_plan_free(w->plan);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Writer, clear_writer)

static const TlEdfPiece *piece_at(const TlEdfPlan *plan, size_t index)
{
    return &g_array_index(plan->pieces, TlEdfPiece, index);
}

/* The last piece that starts at or before a tick of the export. */
static size_t find_piece(const TlEdfPlan *plan, double tick)
{
    size_t low = 0;
    for (size_t high = plan->pieces->len; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *((double)piece_at(plan, middle)->out_tick <= tick ? &low : &high) = middle;
    }
    return low;
}

/* Seconds from the export's first sample. */
static double time_of(const TlEdfPlan *plan, double tick)
{
    if (plan->pieces->len == 0)
        return 0;
    const TlEdfPiece *piece = piece_at(plan, find_piece(plan, tick));
    return piece->onset_s + (tick - (double)piece->out_tick) * plan->tick_s;
}

static void add_list(Writer *w, double onset_s, double duration_s, const char *text)
{
    g_ptr_array_add(w->lists, tl_edf_format_list(onset_s + w->fraction_s, duration_s, text));
}

static void add_events(Writer *w, const TlEvent *events, size_t count)
{
    const TlEdfPlan *plan = w->plan;
    const bool from_start = !(w->options->from_s > 0);
    for (size_t i = 0; i < count; i++) {
        const TlEvent *event = &events[i];
        const double onset_s = from_start ? event->onset_s : MAX(event->onset_s, plan->from_s);
        const double end_s = MIN(event->onset_s + event->duration_s, plan->to_s);
        const bool ends_before = onset_s > event->onset_s + 1e-9 && end_s <= onset_s;
        if (!(fabs(onset_s) <= TL_MAX_TIME_S) || onset_s >= plan->to_s || ends_before ||
            g_str_equal(event->text, TL_EDF_BREAK_TEXT) ||
            g_str_has_prefix(event->text, TL_EDF_BLANK_TEXT))
            continue;
        g_autofree char *text = g_utf8_make_valid(*event->text ? event->text : "Marker", -1);
        g_autofree char *nameless =
            w->identity ? g_regex_replace_literal(w->identity, text, -1, 0, "X", 0, NULL) : NULL;
        add_list(w, onset_s - plan->from_s, end_s - onset_s, nameless != NULL ? nameless : text);
    }
}

/* Marks the breaks that are not gaps, and the padding after each piece. */
static void add_seams(Writer *w)
{
    const TlEdfPlan *plan = w->plan;
    for (size_t i = 0; i < plan->pieces->len; i++) {
        const TlEdfPiece *piece = piece_at(plan, i);
        const double onset_s = piece->onset_s;
        const int64_t next =
            i + 1 < plan->pieces->len ? piece[1].out_tick : plan->n_records * plan->record_ticks;
        const int64_t padding = next - piece->out_tick - piece->n_ticks;
        if (!piece->after_gap)
            add_list(w, onset_s, 0, TL_EDF_BREAK_TEXT);
        if (padding > 0)
            add_list(w, onset_s + (double)piece->n_ticks * plan->tick_s,
                     (double)padding * plan->tick_s, TL_EDF_BLANK_TEXT);
    }
}

/* Fills `block` for the ticks [from, to) of the export, with infinity as padding. */
static bool read_block(Writer *w, int64_t from, int64_t to, GError **error)
{
    const TlEdfPlan *plan = w->plan;
    for (size_t c = 0; c < plan->n_channels; c++) {
        const int64_t n = plan->per_tick[c];
        for (int64_t i = 0; i < (to - from) * n; i++)
            w->block[c][i] = INFINITY;
        for (size_t p = find_piece(plan, (double)from);
             p < plan->pieces->len && piece_at(plan, p)->out_tick < to; p++) {
            const TlEdfPiece *piece = piece_at(plan, p);
            const int64_t first = MAX(from, piece->out_tick);
            const int64_t count = MIN(to, piece->out_tick + piece->n_ticks) - first;
            if (count > 0 &&
                !tl_recording_read(w->recording, &plan->channels[c], 1,
                                   (piece->stored_tick + first - piece->out_tick) * n,
                                   (size_t)(count * n), w->block[c] + (first - from) * n, error))
                return false;
        }
    }
    return true;
}

static void end_invalid_stretch(Writer *w, size_t c, int64_t end)
{
    Survey *survey = &w->surveys[c];
    const TlChannel *channel = &w->recording->channels[w->plan->channels[c]];
    if (survey->invalid_from >= 0 && w->lists->len < TL_MAX_EVENTS) {
        g_autofree char *text =
            g_strdup_printf(TL_EDF_BLANK_IN_TEXT "%zu, %s", c + 1, channel->label);
        add_list(w, time_of(w->plan, (double)survey->invalid_from / (double)w->plan->per_tick[c]),
                 (double)(end - survey->invalid_from) / channel->rate_hz, text);
    }
    survey->invalid_from = -1;
}

static void survey_block(Writer *w, int64_t from, int64_t to)
{
    for (size_t c = 0; c < w->plan->n_channels; c++) {
        Survey *survey = &w->surveys[c];
        const int64_t n = w->plan->per_tick[c];
        for (int64_t i = from * n; i < to * n; i++) {
            const double value = w->block[c][i - from * n];
            if (isnan(value) && survey->invalid_from < 0)
                survey->invalid_from = i;
            else if (!isnan(value) && survey->invalid_from >= 0)
                end_invalid_stretch(w, c, i);
            if (!isfinite(value))
                continue;
            survey->lowest = MIN(survey->lowest, value);
            survey->highest = MAX(survey->highest, value);
            survey->fractional = survey->fractional || value != floor(value);
        }
    }
}

static uint8_t *encode_samples(Writer *w, size_t c, int64_t record_in_block, uint8_t *out)
{
    const TlEdfScale scale = w->scales[c];
    const double steps_a_unit = 65535 / (scale.maximum - scale.minimum);
    const int64_t count = w->plan->per_tick[c] * w->plan->record_ticks;
    const double *values = w->block[c] + record_in_block * count;
    int16_t digital = w->surveys[c].held;
    for (int64_t i = 0; i < count; i++) {
        const double steps = (values[i] * scale.factor - scale.minimum) * steps_a_unit;
        if (isfinite(steps))
            digital = (int16_t)(lrint(CLAMP(steps, 0, 65535)) + G_MININT16);
        *out++ = (uint8_t)digital;
        *out++ = (uint8_t)((uint16_t)digital >> 8);
    }
    w->surveys[c].held = digital;
    return out;
}

static void encode_annotations(Writer *w, int64_t record, char *out)
{
    const double onset_s = time_of(w->plan, (double)(record * w->plan->record_ticks));
    g_autofree char *timekeeping = tl_edf_format_list(onset_s + w->fraction_s, 0, "");
    size_t used = g_strlcpy(out, timekeeping, w->annotation_bytes) + 1;
    while (w->next_list < w->lists->len &&
           used + strlen(w->lists->pdata[w->next_list]) < w->annotation_bytes)
        used +=
            g_strlcpy(out + used, w->lists->pdata[w->next_list++], w->annotation_bytes - used) + 1;
}

static bool write_block(Writer *w, TlOutputFile *file, int64_t first, int64_t count, GError **error)
{
    const size_t size = 2 * w->record_samples + w->annotation_bytes;
    g_autofree uint8_t *bytes = g_malloc0_n((size_t)count, size);
    for (int64_t r = 0; r < count; r++) {
        uint8_t *out = bytes + (size_t)r * size;
        for (size_t c = 0; c < w->plan->n_channels; c++)
            out = encode_samples(w, c, r, out);
        encode_annotations(w, first + r, (char *)out);
    }
    return tl_output_file_write(file, bytes, (size_t)count * size, error);
}

/* Surveys the samples if `file` is NULL, and else writes them. */
static bool run_pass(Writer *w, TlOutputFile *file, GError **error)
{
    const TlEdfPlan *plan = w->plan;
    for (int64_t first = 0; first < plan->n_records; first += w->block_records) {
        const int64_t count = MIN(w->block_records, plan->n_records - first);
        const int64_t from = first * plan->record_ticks;
        const int64_t to = from + count * plan->record_ticks;
        const double done = ((file != NULL) + (double)first / (double)plan->n_records) / 2;
        if (!tl_progress_step(w->progress, done, _("Exporting"), error) ||
            !read_block(w, from, to, error))
            return false;
        if (file == NULL)
            survey_block(w, from, to);
        else if (!write_block(w, file, first, count, error))
            return false;
    }
    return true;
}

static void prepare(Writer *w)
{
    const TlEdfPlan *plan = w->plan;
    for (size_t c = 0; c < plan->n_channels; c++)
        w->record_samples += (size_t)(plan->per_tick[c] * plan->record_ticks);
    w->block_records = CLAMP(BLOCK_VALUES / ((int64_t)w->record_samples + 1), 1, plan->n_records);
    w->block = g_new(double *, plan->n_channels);
    w->surveys = g_new(Survey, plan->n_channels);
    w->scales = g_new(TlEdfScale, plan->n_channels);
    for (size_t c = 0; c < plan->n_channels; c++) {
        w->block[c] = g_new(double, w->block_records * plan->record_ticks * plan->per_tick[c]);
        w->surveys[c] = (Survey){.lowest = INFINITY, .highest = -INFINITY, .invalid_from = -1};
    }
    g_autoptr(GDateTime) start = tl_edf_start_time(w->recording, plan, w->options->anonymous);
    w->fraction_s = start != NULL ? g_date_time_get_microsecond(start) / 1e6 : 0;
    w->identity = w->options->anonymous ? tl_edf_identity_pattern(w->recording) : NULL;
    w->lists = g_ptr_array_new_with_free_func(g_free);
    add_events(w, w->recording->events, w->recording->n_events);
    add_events(w, w->options->extra_events, w->options->n_extra_events);
    add_seams(w);
}

static bool settle_sizes(Writer *w, GError **error)
{
    const TlEdfPlan *plan = w->plan;
    for (size_t c = 0; c < plan->n_channels; c++) {
        const Survey *survey = &w->surveys[c];
        end_invalid_stretch(w, c, plan->n_records * plan->record_ticks * plan->per_tick[c]);
        w->scales[c] = tl_edf_scale_for(&w->recording->channels[plan->channels[c]], survey->lowest,
                                        survey->highest, !survey->fractional);
    }
    /* With room for its share and the longest list, no record leaves more than its share undone. */
    size_t total = 0;
    size_t longest = 0;
    for (size_t i = 0; i < w->lists->len; i++) {
        total += strlen(w->lists->pdata[i]) + 1;
        longest = MAX(longest, strlen(w->lists->pdata[i]) + 1);
    }
    w->annotation_bytes =
        (TIMEKEEPING_BYTES + total / (size_t)plan->n_records + longest + 2) / 2 * 2;
    return w->annotation_bytes <= MAX_ANNOTATION_BYTES ||
           tl_fail(error, TL_ERROR_LIMIT, _("%s: has too many annotations for one EDF+ file"),
                   w->recording->path);
}

bool tl_edf_export(const TlRecording *recording, const TlEdfExport *options, const char *path,
                   const TlProgress *progress, GError **error)
{
    if (tl_recording_owns_file(recording, path))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("%s: is part of the original recording, which is never written over"),
                       path);
    if (!tl_recording_require(recording, TL_MISSING_RATE | TL_MISSING_VARIABLE, error))
        return false;
    g_autoptr(TlRecording) complete =
        recording->events_pending ? tl_recording_open(recording->path, recording->settings, error)
                                  : NULL;
    if (recording->events_pending && complete == NULL)
        return false;
    g_auto(Writer) w = {.recording = complete != NULL ? complete : recording,
                        .options = options != NULL ? options : &(const TlEdfExport){0},
                        .progress = progress};
    w.plan = tl_edf_plan_new(w.recording, w.options, error);
    g_autoptr(TlOutputFile) file = w.plan != NULL ? tl_output_file_new(path, error) : NULL;
    if (file == NULL)
        return false;
    prepare(&w);
    if (!run_pass(&w, NULL, error) || !settle_sizes(&w, error))
        return false;
    g_autoptr(GString) header = tl_edf_format_header(w.recording, w.plan, w.scales,
                                                     w.annotation_bytes, w.options->anonymous);
    return tl_output_file_write(file, header->str, header->len, error) &&
           run_pass(&w, file, error) && tl_output_file_commit(file, error);
}

bool tl_edf_write_synthetic(const char *path, const char *const *labels, double rate_hz,
                            const float *samples, size_t n_samples, const TlEvent *events,
                            size_t n_events, GError **error)
{
    static const TlReader generated = {.read = tl_reader_read_layouts};
    const TlImportSettings settings = {
        .rate_hz = rate_hz, .labels = (GStrv)labels, .unit = (char *)"uV"};
    g_autoptr(TlRecording) recording = tl_recording_new(path, &settings);
    recording->source->reader = &generated;
    recording->synthetic = true;
    TlFile *scratch = tl_reader_new_scratch(recording, error);
    if (scratch == NULL ||
        !tl_reader_set_channels(recording, g_strv_length(settings.labels), error))
        return false;
    for (size_t c = 0; c < recording->n_channels; c++)
        if (!tl_scratch_append(scratch, samples + c * n_samples, n_samples * sizeof *samples,
                               error))
            return false;
    tl_reader_set_matrix(recording, scratch, TL_SAMPLE_FLOAT32, false, TL_HOST_IS_BIG_ENDIAN,
                         (int64_t)n_samples);
    const TlEdfExport options = {.extra_events = events, .n_extra_events = n_events};
    return tl_scratch_flush(scratch, error) && tl_recording_finish(recording, error) &&
           tl_edf_export(recording, &options, path, NULL, error);
}

/* The .vhdr header of Brain Products' BrainVision format, and its binary data. */
#include "tl-brainvision.h"

#include "tl-sidecar.h"

#include <math.h>

static bool sniff(const TlProbe *probe)
{
    g_auto(GStrv) lines = tl_probe_first_lines(probe, ";");
    return lines[0] != NULL &&
           (tl_text_matches(lines[0], "^Brain ?Vision.*Header File") ||
            (strcasestr((const char *)probe->bytes, "[Common Infos]") != NULL &&
             strcasestr((const char *)probe->bytes, "NumberOfChannels") != NULL));
}

/* Keys in lower case. Those that are read here are unique but for "ChN", which several sections
 * use. GKeyFile would refuse the first line, the comments and the free text at the end. */
static GHashTable *parse_keys(const GPtrArray *lines)
{
    GHashTable *keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    bool wanted = false;
    for (size_t i = 0; i < lines->len; i++) {
        const char *line = lines->pdata[i];
        const char *equals = strchr(line, '=');
        if (*line == '[')
            wanted = tl_text_matches(line, "^\\[ *(Common|Binary|ASCII|Channel) +Infos *\\]");
        if (wanted && *line != ';' && equals != NULL)
            g_hash_table_insert(keys, tl_text_trim(g_ascii_strdown(line, equals - line)),
                                tl_text_trim(g_strdup(equals + 1)));
    }
    return keys;
}

static const char *text_of(GHashTable *keys, const char *key, const char *fallback)
{
    g_autofree char *lower = g_ascii_strdown(key, -1);
    const char *value = g_hash_table_lookup(keys, lower);
    return value != NULL && *value != '\0' ? value : fallback;
}

static bool fail_key(const TlRecording *recording, const char *key, GError **error)
{
    return tl_fail(
        error, TL_ERROR_DAMAGED,
        _("%s: the BrainVision header is damaged or truncated: %s is missing or not valid"),
        recording->path, key);
}

/* A key that is not there counts as 0. */
static bool read_count(const TlRecording *recording, GHashTable *keys, const char *key, int64_t min,
                       int64_t *value, GError **error)
{
    return tl_text_integer(text_of(keys, key, "0"), min, (int64_t)1 << 46, value) ||
           fail_key(recording, key, error);
}

static bool fail_unsupported(const TlRecording *recording, GHashTable *keys, const char *key,
                             GError **error)
{
    return tl_fail(error, TL_ERROR_UNSUPPORTED, _("%s: BrainVision data with %s=%s cannot be read"),
                   recording->path, key, text_of(keys, key, ""));
}

static bool check_supported(const TlRecording *recording, GHashTable *keys, GError **error)
{
    static const char *const rules[][3] = {
        {"DataType", "TIMEDOMAIN", "TIMEDOMAIN"},
        {"DataFormat", "ASCII", "ASCII|BINARY"},
        {"DataOrientation", "MULTIPLEXED", "MULTIPLEXED|VECTORIZED"},
        {"SegmentHeaderSize", "0", "0"},
        {"ChannelOffset", "0", "0"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
        if (!tl_text_is_one_of(text_of(keys, rules[i][0], rules[i][1]), rules[i][2]))
            return fail_unsupported(recording, keys, rules[i][0], error);
    return true;
}

static bool find_sample_type(GHashTable *keys, TlSampleType *type)
{
    static const char *const names[] = {
        [TL_SAMPLE_INT8] = "INT_8",
        [TL_SAMPLE_UINT8] = "UINT_8",
        [TL_SAMPLE_INT16] = "INT_16",
        [TL_SAMPLE_UINT16] = "UINT_16",
        [TL_SAMPLE_INT24] = "INT_24",
        [TL_SAMPLE_INT32] = "INT_32",
        [TL_SAMPLE_UINT32] = "UINT_32",
        [TL_SAMPLE_FLOAT32] = "IEEE_FLOAT_32",
        [TL_SAMPLE_FLOAT64] = "IEEE_FLOAT_64",
    };
    for (*type = 0; *type < G_N_ELEMENTS(names); ++*type)
        if (tl_text_is_one_of(text_of(keys, "BinaryFormat", "INT_16"), names[*type]))
            return true;
    return false;
}

static bool describe_binary(TlRecording *recording, GHashTable *keys, const TlFile *data,
                            const TlBrainVisionShape *shape, GError **error)
{
    TlSampleType type = TL_SAMPLE_INT16;
    int64_t offset = 0;
    int64_t trailer = 0;
    if (!find_sample_type(keys, &type))
        return fail_unsupported(recording, keys, "BinaryFormat", error);
    if (!read_count(recording, keys, "DataOffset", 0, &offset, error) ||
        !read_count(recording, keys, "TrailerSize", 0, &trailer, error))
        return false;
    const int64_t bytes = MAX(data->size - offset - trailer, 0);
    const int64_t frame_bytes = (int64_t)(recording->n_channels * tl_sample_size(type));
    int64_t count = bytes / frame_bytes;
    const int64_t declared = shape->declared_samples;
    const bool agrees = declared == 0 ? bytes % frame_bytes == 0 : declared == count;
    if (!agrees && !shape->multiplexed && (declared == 0 || count < declared))
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: is truncated, and as it holds one channel after another, no part of "
                         "it is complete"),
                       data->path);
    if (!agrees) {
        tl_reader_warn_length(recording, declared > 0 ? declared : count + 1, count);
        count = shape->multiplexed ? count : declared;
    }
    /* The specification gives the byte order a say over integers only. */
    const bool big_endian = type < TL_SAMPLE_FLOAT32 &&
                            tl_text_is_one_of(text_of(keys, "UseBigEndianOrder", "NO"), "YES");
    tl_reader_set_matrix(recording, data, type, shape->multiplexed, big_endian, count);
    for (size_t i = 0; i < recording->n_channels; i++)
        recording->source->layouts[i].offset += offset;
    return true;
}

/* ChN=name,reference,resolution,unit */
static bool describe_channels(TlRecording *recording, GHashTable *keys, GError **error)
{
    const double interval_us = tl_text_number(text_of(keys, "SamplingInterval", ""));
    if (!(interval_us > 0))
        return fail_key(recording, "SamplingInterval", error);
    /* An interval such as 3333.333333 is a rounded one. */
    const double rate_hz = 1e6 / interval_us;
    const bool whole = fabs(rate_hz - round(rate_hz)) < 2e-7 * rate_hz;
    const bool listed = text_of(keys, "Ch1", NULL) != NULL;
    for (size_t i = 0; i < recording->n_channels; i++) {
        g_autofree char *key = g_strdup_printf("Ch%zu", i + 1);
        const char *line = text_of(keys, key, NULL);
        g_auto(GStrv) fields = tl_brainvision_split(line != NULL ? line : "", 4);
        const double resolution = *fields[2] != '\0' ? tl_text_number(fields[2]) : 1;
        if (isnan(resolution) || (line == NULL && listed))
            return fail_key(recording, key, error);
        TlChannel *channel = &recording->channels[i];
        channel->label = g_strdup(fields[0]);
        channel->unit = g_strdup(*fields[3] != '\0' || !listed ? fields[3] : "µV");
        channel->rate_hz = whole ? round(rate_hz) : rate_hz;
        recording->source->layouts[i].gain = resolution;
    }
    return tl_reader_check_rate(recording, rate_hz, error);
}

/* "$b" stands for the header's stem. */
static const TlFile *open_named(TlRecording *recording, const char *named, GError **error)
{
    g_autofree char *stem = tl_path_stem(recording->path);
    g_autoptr(GString) name = g_string_new(named);
    g_string_replace(name, "$b", stem, 1);
    g_autofree char *path = tl_sidecar_find(recording, recording->path, name->str, NULL, error);
    return path != NULL ? tl_reader_open_file(recording, path, error) : NULL;
}

static bool read_markers(TlRecording *recording, GHashTable *keys, GError **error)
{
    const char *named = text_of(keys, "MarkerFile", NULL);
    const TlFile *markers = named != NULL ? open_named(recording, named, NULL) : NULL;
    if (named != NULL && markers == NULL)
        tl_reader_warn(recording, _("The marker file “%s” is missing, so there are no events."),
                       named);
    return markers == NULL || tl_brainvision_read_markers(recording, markers, error);
}

static bool open_brainvision(TlRecording *recording, const TlProbe *probe, GError **error)
{
    recording->format = "BrainVision";
    g_autoptr(GPtrArray) lines = tl_lines_read_header(probe->file, error);
    if (lines == NULL)
        return false;
    g_autoptr(GHashTable) keys = parse_keys(lines);
    TlBrainVisionShape shape = {
        .multiplexed = !tl_text_is_one_of(text_of(keys, "DataOrientation", ""), "VECTORIZED")};
    int64_t n_channels = 0;
    int64_t per_segment = 0;
    if (!check_supported(recording, keys, error) ||
        !read_count(recording, keys, "NumberOfChannels", 1, &n_channels, error) ||
        !read_count(recording, keys, "DataPoints", 0, &shape.declared_samples, error) ||
        !read_count(recording, keys, "SkipLines", 0, &shape.skip_lines, error) ||
        !read_count(recording, keys, "SkipColumns", 0, &shape.skip_columns, error) ||
        !read_count(recording, keys, "SegmentDataPoints", 0, &per_segment, error) ||
        !tl_reader_set_channels(recording, n_channels, error))
        return false;
    const TlFile *data = open_named(recording, text_of(keys, "DataFile", "$b.eeg"), error);
    const bool binary = tl_text_is_one_of(text_of(keys, "DataFormat", ""), "BINARY");
    const bool segmented =
        per_segment > 0 &&
        tl_text_is_one_of(text_of(keys, "SegmentationType", ""), "MARKERBASED|FIXTIME");
    return data != NULL &&
           (binary ? describe_binary(recording, keys, data, &shape, error)
                   : tl_brainvision_read_text(recording, data, &shape, error)) &&
           describe_channels(recording, keys, error) &&
           (!segmented || tl_reader_add_epochs(recording, per_segment, error)) &&
           read_markers(recording, keys, error);
}

const TlReader tl_brainvision_reader = {sniff, open_brainvision, tl_reader_read_layouts};

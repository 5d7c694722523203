/* The stored form of an attribution: a version and a length, both 32-bit, then a zlib stream of
 * the head, the clues, the sums and the grids. Everything is little-endian. */
#include "tl-attribution.h"

#include <math.h>
#include <zlib.h>

#define VERSION 1
#define MAX_PLAIN_SIZE (256U << 20)

typedef struct {
    uint32_t version;
    uint32_t plain_size;
} Prefix;

typedef struct {
    uint32_t resolves;
    uint32_t n_clues;
    float logit;
    float absorbed;
} Head;

/* These structs are the format; changing one needs a new version. */
G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);
G_STATIC_ASSERT(sizeof(Head) == 16);
G_STATIC_ASSERT(sizeof(TlClue) == 24);
G_STATIC_ASSERT(sizeof(TlHeat) == 16);

typedef struct {
    const uint8_t *at;
    size_t left;
} Reader;

static size_t n_pairs(const TlAxes *axes)
{
    return tl_axes_have_pairs(axes) ? axes->n_channels * axes->n_channels : 0;
}

static size_t n_bands(const TlAxes *axes)
{
    return axes->n_frequencies > 0 ? axes->n_channels * TL_N_BANDS : 0;
}

static void put(GByteArray *out, const void *bytes, size_t size)
{
    g_byte_array_append(out, bytes, (guint)size);
}

GBytes *tl_attribution_save(const TlAttribution *attribution, const TlAxes *axes)
{
    const Head head = {attribution->resolves, (uint32_t)attribution->n_clues, attribution->logit,
                       attribution->absorbed};
    g_autoptr(GByteArray) plain = g_byte_array_new();
    put(plain, &head, sizeof head);
    put(plain, attribution->clues, attribution->n_clues * sizeof(TlClue));
    put(plain, attribution->channels, axes->n_channels * sizeof(float));
    put(plain, attribution->pairs, n_pairs(axes) * sizeof(float));
    put(plain, attribution->bands, n_bands(axes) * sizeof(float));
    put(plain, attribution->input, tl_heat_size_bytes(attribution->input));
    put(plain, attribution->trace, tl_heat_size_bytes(attribution->trace));
    if (attribution->spectral != NULL)
        put(plain, attribution->spectral, tl_heat_size_bytes(attribution->spectral));

    const Prefix prefix = {VERSION, plain->len};
    uLongf size = compressBound(plain->len);
    uint8_t *packed = g_malloc(sizeof prefix + size);
    memcpy(packed, &prefix, sizeof prefix);
    /* With room for the worst case, only a lack of memory can fail. */
    if (compress2(packed + sizeof prefix, &size, plain->data, plain->len, Z_BEST_SPEED) != Z_OK)
        g_error("out of memory");
    return g_bytes_new_take(g_realloc(packed, sizeof prefix + size), sizeof prefix + size);
}

static bool take(Reader *reader, void *out, size_t size)
{
    if (size > reader->left)
        return false;
    memcpy(out, reader->at, size);
    reader->at += size;
    reader->left -= size;
    return true;
}

static bool take_floats(Reader *reader, size_t count, float **out)
{
    *out = g_new(float, count);
    return count == 0 || take(reader, *out, count * sizeof(float));
}

/* `n_rows` is 0 where the grid may have any number. */
static bool take_heat(Reader *reader, size_t n_rows, TlHeat **out)
{
    TlHeat head;
    if (!take(reader, &head, sizeof head) || (n_rows != 0 && head.n_rows != n_rows) ||
        !isfinite(head.peak) || !isfinite(head.strong))
        return false;
    const uint64_t count = (uint64_t)head.n_rows * head.n_columns;
    if (count == 0 || count > reader->left)
        return false;
    *out = g_malloc(sizeof head + count);
    memcpy(*out, &head, sizeof head);
    return take(reader, (*out)->cells, count);
}

static bool clue_is_sound(const TlClue *clue, int32_t n_channels)
{
    return clue->channel >= -1 && clue->channel < n_channels && clue->partner >= -1 &&
           clue->partner < n_channels && clue->band >= TL_BAND_NONE && clue->band < TL_N_BANDS &&
           clue->from >= 0 && clue->from <= clue->to && clue->to <= 1;
}

static bool take_attribution(Reader *reader, const TlAxes *axes, TlAttribution *out)
{
    Head head;
    if (!take(reader, &head, sizeof head) || head.n_clues > TL_MAX_CLUES)
        return false;
    *out = (TlAttribution){
        .resolves = head.resolves,
        .n_clues = head.n_clues,
        .logit = head.logit,
        .absorbed = head.absorbed,
    };
    for (size_t i = 0; i < out->n_clues; i++)
        if (!take(reader, &out->clues[i], sizeof(TlClue)) ||
            !clue_is_sound(&out->clues[i], (int32_t)axes->n_channels))
            return false;
    return take_floats(reader, axes->n_channels, &out->channels) &&
           take_floats(reader, n_pairs(axes), &out->pairs) &&
           take_floats(reader, n_bands(axes), &out->bands) && take_heat(reader, 0, &out->input) &&
           take_heat(reader, axes->n_channels, &out->trace) &&
           (axes->n_frequencies == 0 ||
            take_heat(reader, axes->n_channels * axes->n_frequencies, &out->spectral)) &&
           reader->left == 0;
}

TlAttribution *tl_attribution_load(GBytes *bytes, const TlAxes *axes, GError **error)
{
    Reader packed = {0};
    packed.at = g_bytes_get_data(bytes, &packed.left);
    Prefix prefix;
    if (take(&packed, &prefix, sizeof prefix) && prefix.plain_size <= MAX_PLAIN_SIZE) {
        if (prefix.version > VERSION)
            return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                                _("a stored explanation comes from a newer version of Tracelight"));
        g_autofree uint8_t *plain = g_malloc(prefix.plain_size + 1);
        uLongf size = prefix.plain_size;
        g_autoptr(TlAttribution) attribution = g_new0(TlAttribution, 1);
        if (uncompress(plain, &size, packed.at, packed.left) == Z_OK &&
            take_attribution(&(Reader){plain, size}, axes, attribution))
            return g_steal_pointer(&attribution);
    }
    return tl_fail_null(error, TL_ERROR_DAMAGED, _("a stored explanation is damaged"));
}

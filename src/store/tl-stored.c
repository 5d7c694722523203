/* Byte order, checksums and digests of stored values. Changing any of them changes the format. */
#include "tl-stored.h"

#include <glib/gstdio.h>
#include <zlib.h>

void tl_stored_copy_little_endian(void *to, const void *from, size_t count, size_t width)
{
    const size_t flip = G_BYTE_ORDER == G_LITTLE_ENDIAN ? 0 : width - 1;
    for (size_t i = 0; i < count * width; i++)
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i ^ flip];
}

uint32_t tl_stored_crc(size_t segment, const void *data, size_t size)
{
    return (uint32_t)crc32_z(segment, data, size);
}

char *tl_stored_file_stamp(const char *path)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0)
        return NULL;
    return g_strdup_printf("%lld %lld.%09ld", (long long)status.st_size,
                           (long long)status.st_mtim.tv_sec, (long)status.st_mtim.tv_nsec);
}

static void digest_text(GChecksum *digest, const char *text)
{
    g_checksum_update(digest, (const guchar *)text, (gssize)strlen(text) + 1);
}

static void digest_number(GChecksum *digest, double value)
{
    guchar bytes[sizeof value];
    tl_stored_copy_little_endian(bytes, &value, 1, sizeof value);
    g_checksum_update(digest, bytes, sizeof bytes);
}

char *tl_stored_layout(const TlRecording *recording)
{
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_SHA256);
    const bool has_choice = recording->variables != NULL && g_strv_length(recording->variables) > 1;
    const char *variable = recording->settings->variable;
    digest_text(digest, has_choice && variable != NULL ? variable : "");
    for (size_t c = 0; c < recording->n_channels; c++) {
        const TlChannel *channel = &recording->channels[c];
        digest_text(digest, channel->label);
        /* "uV" and "µV" are one answer. */
        digest_text(digest, channel->microvolts_per_unit > 0 ? "" : channel->unit);
        digest_number(digest, channel->microvolts_per_unit);
        digest_number(digest, channel->rate_hz);
    }
    return g_strdup(g_checksum_get_string(digest));
}

char *tl_stored_plan_digest(const TlSegmentPlan *plan, const TlRecipe *recipe)
{
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_SHA256);
    digest_number(digest, plan->unfiltered);
    for (size_t c = 0; c < recipe->n_channels; c++)
        digest_number(digest, (double)plan->channels[c]);
    for (size_t s = 0; s < plan->n_segments; s++) {
        digest_number(digest, plan->segments[s].start_s);
        digest_number(digest, plan->segments[s].end_s);
    }
    return g_strdup(g_checksum_get_string(digest));
}

JsonObject *tl_stored_json(sqlite3_stmt *query, int column)
{
    const char *text = tl_sql_raw_text(query, column);
    return g_utf8_validate(text, -1, NULL) ? tl_json_parse(text, -1, "", NULL) : NULL;
}

TlModelInfo *tl_stored_model(TlStore *store, const char *hash)
{
    g_autoptr(sqlite3_stmt) query =
        tl_sql_query(store, "SELECT info FROM models WHERE hash = ?", TL_SQL_TEXT(hash));
    g_autoptr(JsonObject) json = tl_sql_next(store, query) ? tl_stored_json(query, 0) : NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlModelInfo) info = json != NULL ? tl_model_info_from_json(json, &error) : NULL;
    return info != NULL && g_strcmp0(info->hash, hash) == 0 ? g_steal_pointer(&info) : NULL;
}

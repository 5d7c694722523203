/* Builds a saved montage, and carries it to and from JSON. */
#include "tl-saved-montage.h"

TlSavedMontage *tl_saved_montage_new(const char *name)
{
    TlSavedMontage *saved = g_new(TlSavedMontage, 1);
    *saved = (TlSavedMontage){g_utf8_make_valid(name, -1), g_ptr_array_new_with_free_func(g_free),
                              g_ptr_array_new_with_free_func(g_free)};
    return saved;
}

void tl_saved_montage_add(TlSavedMontage *saved, const char *channel, const char *reference)
{
    g_ptr_array_add(saved->channels, g_utf8_make_valid(channel, -1));
    g_ptr_array_add(saved->references, g_utf8_make_valid(reference, -1));
}

TlSavedMontage *tl_saved_montage_copy(const TlSavedMontage *saved)
{
    TlSavedMontage *copy = tl_saved_montage_new(saved->name);
    for (guint i = 0; i < saved->channels->len; i++)
        tl_saved_montage_add(copy, saved->channels->pdata[i], saved->references->pdata[i]);
    return copy;
}

void tl_saved_montage_free(TlSavedMontage *saved)
{
    g_free(saved->name);
    g_ptr_array_unref(saved->channels);
    g_ptr_array_unref(saved->references);
    g_free(saved);
}

void tl_saved_montage_write(const TlSavedMontage *saved, JsonObject *object)
{
    tl_json_set_string(object, "name", saved->name);
    JsonArray *traces = tl_json_add_array(object, "traces");
    for (guint i = 0; i < saved->channels->len; i++) {
        JsonObject *trace = tl_json_append_object(traces);
        tl_json_set_string(trace, "channel", saved->channels->pdata[i]);
        tl_json_set_string(trace, "reference", saved->references->pdata[i]);
    }
}

TlSavedMontage *tl_saved_montage_read(JsonObject *object)
{
    const char *name = tl_json_get_string(object, "name", "", NULL);
    JsonArray *traces = tl_json_get_array(object, "traces", NULL);
    const size_t count = tl_json_length(traces);
    if (*name == '\0' || count == 0 || count > TL_MAX_SAVED_TRACES)
        return NULL;
    g_autoptr(TlSavedMontage) saved = tl_saved_montage_new(name);
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GError) error = NULL;
        JsonObject *trace = tl_json_object_at(traces, i);
        const char *channel = tl_json_get_string(trace, "channel", "", &error);
        const char *reference = tl_json_get_string(trace, "reference", "", &error);
        if (error != NULL || *channel == '\0')
            return NULL;
        tl_saved_montage_add(saved, channel, reference);
    }
    return g_steal_pointer(&saved);
}

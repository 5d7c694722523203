/* Keeps a montage's setup, and carries it to and from JSON. */
#include "tl-montage-setup.h"

#define MAX_KEY 1e15
#define MAX_KEYS 16384

static const struct {
    const char *name;
    const char *title;
} kinds[TL_N_MONTAGE_KINDS] = {
    {"recorded", N_("As Recorded")},
    {"longitudinal", N_("Longitudinal Bipolar")},
    {"transverse", N_("Transverse Bipolar")},
    {"average", N_("Average")},
    {"ears", N_("Linked Ears")},
    {"saved", N_("Saved")},
};

const char *tl_montage_kind_name(TlMontageKind kind)
{
    return kinds[kind].name;
}

const char *tl_montage_kind_title(TlMontageKind kind)
{
    return _(kinds[kind].title);
}

static GArray *keys_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(int64_t));
}

int64_t tl_keys_find(const GArray *keys, int64_t key)
{
    for (guint i = 0; i < keys->len; i++)
        if (g_array_index(keys, int64_t, i) == key)
            return i;
    return -1;
}

void tl_keys_toggle(GArray *keys, int64_t key)
{
    const int64_t index = tl_keys_find(keys, key);
    if (index < 0)
        g_array_append_val(keys, key);
    else
        g_array_remove_index(keys, (guint)index);
}

TlMontageSetup *tl_montage_setup_new(void)
{
    TlMontageSetup *setup = g_new(TlMontageSetup, 1);
    *setup = (TlMontageSetup){.bad = keys_new(), .hidden = keys_new()};
    for (size_t i = 0; i < TL_N_MONTAGE_KINDS; i++)
        setup->orders[i] = keys_new();
    return setup;
}

void tl_montage_setup_free(TlMontageSetup *setup)
{
    g_clear_pointer(&setup->saved, tl_saved_montage_free);
    g_array_unref(setup->bad);
    g_array_unref(setup->hidden);
    for (size_t i = 0; i < TL_N_MONTAGE_KINDS; i++)
        g_array_unref(setup->orders[i]);
    g_free(setup);
}

void tl_montage_setup_use(TlMontageSetup *setup, const TlSavedMontage *saved)
{
    TlSavedMontage *copy = tl_saved_montage_copy(saved);
    g_clear_pointer(&setup->saved, tl_saved_montage_free);
    setup->saved = copy;
    setup->kind = TL_MONTAGE_SAVED;
    g_array_set_size(setup->orders[TL_MONTAGE_SAVED], 0);
}

static void write_keys(JsonObject *object, const char *member, const GArray *keys)
{
    JsonArray *array = tl_json_add_array(object, member);
    for (guint i = 0; i < keys->len; i++)
        json_array_add_int_element(array, g_array_index(keys, int64_t, i));
}

void tl_montage_setup_write(const TlMontageSetup *setup, JsonObject *object)
{
    tl_json_set_string(object, "kind", kinds[setup->kind].name);
    if (setup->saved != NULL)
        tl_saved_montage_write(setup->saved, tl_json_add_object(object, "saved"));
    write_keys(object, "bad", setup->bad);
    write_keys(object, "hidden", setup->hidden);
    JsonObject *orders = tl_json_add_object(object, "orders");
    for (size_t i = 0; i < TL_N_MONTAGE_KINDS; i++)
        write_keys(orders, kinds[i].name, setup->orders[i]);
}

static void read_keys(JsonObject *object, const char *member, GArray *keys)
{
    size_t count;
    g_autofree double *numbers = tl_json_dup_numbers(object, member, &count, NULL);
    g_array_set_size(keys, 0);
    for (size_t i = 0; i < MIN(count, MAX_KEYS); i++)
        if (numbers[i] >= 0 && numbers[i] < MAX_KEY && tl_keys_find(keys, (int64_t)numbers[i]) < 0)
            tl_keys_toggle(keys, (int64_t)numbers[i]);
}

void tl_montage_setup_read(TlMontageSetup *setup, JsonObject *object)
{
    g_clear_pointer(&setup->saved, tl_saved_montage_free);
    setup->saved = tl_saved_montage_read(tl_json_get_object(object, "saved", NULL));
    setup->kind = TL_MONTAGE_RECORDED;
    read_keys(object, "bad", setup->bad);
    read_keys(object, "hidden", setup->hidden);
    for (size_t i = 0; i < TL_N_MONTAGE_KINDS; i++) {
        if (g_str_equal(tl_json_get_string(object, "kind", "", NULL), kinds[i].name))
            setup->kind = (TlMontageKind)i;
        read_keys(tl_json_get_object(object, "orders", NULL), kinds[i].name, setup->orders[i]);
    }
}

/* Keeps the result of tl_model_list(). */
#include "tl-model-catalog.h"

struct _TlModelCatalog {
    GObject parent_instance;
    GPtrArray *entries;
    char *preferred;
    GTask *latest; /* only compared: an earlier listing must not replace a later one */
};

G_DEFINE_FINAL_TYPE(TlModelCatalog, tl_model_catalog, G_TYPE_OBJECT)

static guint changed_signal;

static void tl_model_catalog_finalize(GObject *object)
{
    g_clear_pointer(&TL_MODEL_CATALOG(object)->entries, g_ptr_array_unref);
    g_free(TL_MODEL_CATALOG(object)->preferred);
    G_OBJECT_CLASS(tl_model_catalog_parent_class)->finalize(object);
}

static void tl_model_catalog_class_init(TlModelCatalogClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_model_catalog_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_MODEL_CATALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 0);
}

static void tl_model_catalog_init(TlModelCatalog *self)
{
}

TlModelCatalog *tl_model_catalog_new(void)
{
    TlModelCatalog *self = g_object_new(TL_TYPE_MODEL_CATALOG, NULL);
    tl_model_catalog_reload(self);
    return self;
}

static void list_in_thread(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    g_task_return_pointer(task, tl_model_list(), (GDestroyNotify)g_ptr_array_unref);
}

static void listed(GObject *source, GAsyncResult *result, void *user_data)
{
    TlModelCatalog *self = TL_MODEL_CATALOG(source);
    if (G_TASK(result) != self->latest)
        return;
    g_clear_pointer(&self->entries, g_ptr_array_unref);
    self->entries = g_task_propagate_pointer(G_TASK(result), NULL);
    g_signal_emit(self, changed_signal, 0);
}

void tl_model_catalog_reload(TlModelCatalog *self)
{
    g_autoptr(GTask) task = g_task_new(self, NULL, listed, NULL);
    self->latest = task;
    g_task_run_in_thread(task, list_in_thread);
}

const GPtrArray *tl_model_catalog_get_entries(TlModelCatalog *self)
{
    return self->entries;
}

const TlModelEntry *tl_model_catalog_find(TlModelCatalog *self, const char *key)
{
    const TlModelEntry *found = NULL;
    for (guint i = 0; self->entries != NULL && i < self->entries->len; i++) {
        const TlModelEntry *entry = self->entries->pdata[i];
        if (g_str_equal(entry->location, key) || g_str_equal(entry->info->hash, key))
            return entry;
        if (found == NULL && g_str_equal(entry->info->name, key))
            found = entry;
    }
    return found;
}

void tl_model_catalog_prefer(TlModelCatalog *self, const char *location)
{
    g_free(self->preferred);
    self->preferred = g_strdup(location);
    tl_model_catalog_reload(self);
}

const char *tl_model_catalog_get_preferred(TlModelCatalog *self)
{
    return self->preferred != NULL ? self->preferred : "";
}

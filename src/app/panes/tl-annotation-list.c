/* Merges and filters annotations and events as an array of pointers to them. */
#include "tl-annotation-list.h"

#include "tl-search.h"

/* One of the two is set. */
typedef struct {
    const TlAnnotation *annotation;
    const TlEvent *event;
} Entry;

struct _TlAnnotationList {
    GObject parent_instance;
    GPtrArray *annotations;
    TlRecording *recording;
    char *query;
    GArray *entries;
};

static void init_list_model(GListModelInterface *interface);

G_DEFINE_FINAL_TYPE(TlAnnotationItem, tl_annotation_item, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE_WITH_CODE(TlAnnotationList, tl_annotation_list, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, init_list_model))

static void tl_annotation_item_finalize(GObject *object)
{
    tl_annotation_unref(TL_ANNOTATION_ITEM(object)->annotation);
    G_OBJECT_CLASS(tl_annotation_item_parent_class)->finalize(object);
}

static void tl_annotation_item_class_init(TlAnnotationItemClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_annotation_item_finalize;
}

static void tl_annotation_item_init(TlAnnotationItem *self)
{
}

static GType get_item_type(GListModel *model)
{
    return TL_TYPE_ANNOTATION_ITEM;
}

static guint get_n_items(GListModel *model)
{
    return TL_ANNOTATION_LIST(model)->entries->len;
}

static void *get_item(GListModel *model, guint position)
{
    if (position >= get_n_items(model))
        return NULL;
    const Entry *entry = &g_array_index(TL_ANNOTATION_LIST(model)->entries, Entry, position);
    const TlEvent *event = entry->event;
    TlAnnotationItem *item = g_object_new(TL_TYPE_ANNOTATION_ITEM, NULL);
    item->from_file = event != NULL;
    item->annotation = event != NULL ? tl_annotation_new(event->onset_s, event->duration_s,
                                                         event->text, NULL, false)
                                     : tl_annotation_ref(entry->annotation);
    return item;
}

static void init_list_model(GListModelInterface *interface)
{
    interface->get_item_type = get_item_type;
    interface->get_n_items = get_n_items;
    interface->get_item = get_item;
}

static bool entry_matches(const Entry *entry, GStrv words)
{
    if (words[0] == NULL)
        return true;
    g_autofree char *text = NULL;
    if (entry->annotation != NULL && entry->event == NULL) {
        g_autofree char *title = tl_annotation_title(entry->annotation);
        g_autofree char *channels = g_strjoinv(" ", entry->annotation->channels);
        text = g_strjoin("\n", title, channels, NULL);
    }
    g_autofree char *folded = tl_search_fold(entry->event != NULL ? entry->event->text : text);
    return tl_search_matches(folded, words);
}

static GArray *find_entries(const GPtrArray *annotations, const TlRecording *recording,
                            const char *query)
{
    g_auto(GStrv) words = tl_search_words(query);
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    const size_t n_events = recording != NULL ? recording->n_events : 0;
    for (size_t i = 0, j = 0; i < annotations->len || j < n_events;) {
        Entry entry = {i < annotations->len ? annotations->pdata[i] : NULL};
        if (j < n_events &&
            (entry.annotation == NULL || recording->events[j].onset_s < entry.annotation->onset_s))
            entry = (Entry){.event = &recording->events[j++]};
        else
            i++;
        if (entry_matches(&entry, words))
            g_array_append_val(entries, entry);
    }
    return entries;
}

static bool are_alike(const GArray *a, guint at_a, const GArray *b, guint at_b)
{
    const Entry *first = &g_array_index(a, Entry, at_a);
    const Entry *second = &g_array_index(b, Entry, at_b);
    return first->annotation == second->annotation && first->event == second->event;
}

void tl_annotation_list_show(TlAnnotationList *self, GPtrArray *annotations, TlRecording *recording,
                             const char *query)
{
    if (annotations == self->annotations && recording == self->recording &&
        g_strcmp0(query, self->query) == 0)
        return;
    g_autoptr(GPtrArray) old_annotations = self->annotations;
    g_autoptr(TlRecording) old_recording = self->recording;
    g_autoptr(GArray) old = self->entries;
    g_free(self->query);
    self->annotations = g_ptr_array_ref(annotations);
    self->recording = recording != NULL ? tl_recording_ref(recording) : NULL;
    self->query = g_strdup(query);
    self->entries = find_entries(annotations, recording, query);

    /* Only what differs is announced, so that the view keeps its place and its focus. */
    const guint n_shared = MIN(old->len, self->entries->len);
    guint head = 0;
    guint tail = 0;
    while (head < n_shared && are_alike(old, head, self->entries, head))
        head++;
    while (head + tail < n_shared &&
           are_alike(old, old->len - 1 - tail, self->entries, self->entries->len - 1 - tail))
        tail++;
    g_list_model_items_changed(G_LIST_MODEL(self), head, old->len - head - tail,
                               self->entries->len - head - tail);
}

static void tl_annotation_list_finalize(GObject *object)
{
    TlAnnotationList *self = TL_ANNOTATION_LIST(object);
    g_clear_pointer(&self->annotations, g_ptr_array_unref);
    g_clear_pointer(&self->recording, tl_recording_unref);
    g_free(self->query);
    g_array_unref(self->entries);
    G_OBJECT_CLASS(tl_annotation_list_parent_class)->finalize(object);
}

static void tl_annotation_list_class_init(TlAnnotationListClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_annotation_list_finalize;
}

static void tl_annotation_list_init(TlAnnotationList *self)
{
    self->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
}

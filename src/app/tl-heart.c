/* One errand, which ends with its owner. */
#include "tl-heart.h"

#include "tl-errand.h"

#define WATCH_KEY "tl-heart"

typedef struct {
    TlDocument *document; /* lives as long as the owner */
    TlErrand *errand;
    bool begun;
} Watch;

typedef struct {
    TlRecording *recording;
    size_t lead;
    TlBeats *beats;
} Search;

static bool find_beats(void *data, const TlProgress *progress, GError **error)
{
    Search *search = data;
    search->beats = tl_beats_new(search->recording, search->lead, progress, error);
    return search->beats != NULL;
}

static void on_found(void *document, void *data, const GError *error)
{
    if (error != NULL)
        tl_document_add_warning(document, error->message);
    else
        tl_document_set_beats(document, ((Search *)data)->beats);
}

static void free_search(void *data)
{
    g_autofree Search *search = data;
    tl_recording_unref(search->recording);
    g_clear_pointer(&search->beats, tl_beats_unref);
}

static void begin_when_restored(void *owner)
{
    static const TlErrandKind kind = {find_beats, on_found, free_search};
    Watch *watch = g_object_get_data(owner, WATCH_KEY);
    TlRecording *recording = tl_document_get_recording(watch->document);
    const int64_t lead = tl_beats_find_lead(recording);
    if (watch->begun || lead < 0 || !tl_document_is_restored(watch->document))
        return;
    watch->begun = true;
    const Search search = {tl_recording_ref(recording), (size_t)lead};
    tl_errand_start(&watch->errand, &kind, watch->document, g_memdup2(&search, sizeof search),
                    NULL);
}

static void free_watch(void *data)
{
    g_autofree Watch *watch = data;
    tl_errand_abandon(&watch->errand);
}

void tl_heart_watch(TlDocument *document, void *owner)
{
    const Watch watch = {document};
    g_object_set_data_full(owner, WATCH_KEY, g_memdup2(&watch, sizeof watch), free_watch);
    tl_document_watch(document, 0, owner, G_CALLBACK(begin_when_restored));
}

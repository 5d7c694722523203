/* Gathers a session's changes and saves them in batches, trying again after a failure. */
#include "tl-library-private.h"
#include "tl-review-private.h"
#include "tl-store-analysis.h"

/* Counted from the first change, not the last, so that steady typing is saved too. */
#define SAVE_DELAY_MS 500
#define RETRY_DELAY_MS 3000

struct _TlReview {
    GObject parent_instance;
    TlLibrary *library;
    TlSession *session;
    GPtrArray *analyses;
    GPtrArray *warnings;

    char *notes;
    TlNotesMark notes_mark; /* the worker's alone */
    char *view_state;

    bool notes_waiting;
    bool view_waiting;
    GPtrArray *analyses_waiting;
    size_t n_notes_in_flight;
    size_t n_in_flight;
    guint timer; /* holds a reference */
    bool failing;
    bool deleted;
};

typedef struct {
    TlReview *review;
    char *notes;
    bool notes_saved;
    char *view_state;
    GPtrArray *analyses;
} Batch;

static guint notes_state_changed;

G_DEFINE_FINAL_TYPE(TlReview, tl_review, G_TYPE_OBJECT)

static GPtrArray *new_analysis_list(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
}

/* Notes go first: they are the one thing that cannot be computed again. */
static bool write_batch(TlStore *store, void *data, GError **error)
{
    Batch *batch = data;
    const int64_t id = batch->review->session->id;
    if (batch->notes != NULL) {
        if (!tl_store_set_notes(store, id, batch->notes, &batch->review->notes_mark, error))
            return false;
        batch->notes_saved = true;
    }
    if (batch->view_state != NULL) {
        g_autoptr(JsonObject) state = tl_json_parse(batch->view_state, -1, _("The view"), error);
        if (state == NULL || !tl_store_set_view_state(store, id, state, error))
            return false;
    }
    for (guint i = 0; i < batch->analyses->len; i++)
        if (!tl_store_save_analysis(store, id, batch->analyses->pdata[i], error))
            return false;
    return true;
}

static void take_back(TlReview *self, const Batch *batch)
{
    self->notes_waiting |= batch->notes != NULL && !batch->notes_saved;
    self->view_waiting |= batch->view_state != NULL;
    for (guint i = batch->analyses->len; i-- > 0;)
        if (!g_ptr_array_find(self->analyses_waiting, batch->analyses->pdata[i], NULL))
            g_ptr_array_insert(self->analyses_waiting, 0,
                               tl_analysis_ref(batch->analyses->pdata[i]));
}

static void schedule(TlReview *self);

static void on_written(TlLibrary *library, void *data, const GError *error)
{
    g_autofree Batch *batch = data;
    g_autoptr(TlReview) self = batch->review;
    const bool was_failing = self->failing;
    self->n_in_flight--;
    self->n_notes_in_flight -= batch->notes != NULL;
    self->failing = error != NULL;
    if (error != NULL) {
        take_back(self, batch);
        if (!self->deleted)
            tl_library_report(library, error, was_failing);
        self->deleted |= g_error_matches(error, TL_ERROR, TL_ERROR_MISMATCH);
    }
    schedule(self);
    g_signal_emit(self, notes_state_changed, 0);
    if (batch->notes_saved || (error == NULL && batch->analyses->len > 0))
        tl_library_emit_changed(library);
    g_free(batch->notes);
    g_free(batch->view_state);
    g_ptr_array_unref(batch->analyses);
}

static bool has_changes(const TlReview *self)
{
    return !self->deleted &&
           (self->notes_waiting || self->view_waiting || self->analyses_waiting->len > 0);
}

static void save_now(TlReview *self)
{
    if (has_changes(self)) {
        Batch *batch = g_new0(Batch, 1);
        batch->review = g_object_ref(self);
        batch->notes = self->notes_waiting ? g_strdup(self->notes) : NULL;
        batch->view_state = self->view_waiting ? g_strdup(self->view_state) : NULL;
        batch->analyses = self->analyses_waiting;
        self->n_in_flight++;
        self->n_notes_in_flight += self->notes_waiting;
        self->notes_waiting = self->view_waiting = false;
        self->analyses_waiting = new_analysis_list();
        tl_library_queue(self->library, write_batch, on_written, batch);
    }
    g_clear_handle_id(&self->timer, g_source_remove);
}

static gboolean on_timer(void *self)
{
    save_now(self);
    return G_SOURCE_REMOVE;
}

/* One batch at a time, so that a slow disk does not build up a queue. */
static void schedule(TlReview *self)
{
    if (self->timer == 0 && self->n_in_flight == 0 && has_changes(self))
        self->timer =
            g_timeout_add_full(G_PRIORITY_DEFAULT, self->failing ? RETRY_DELAY_MS : SAVE_DELAY_MS,
                               on_timer, g_object_ref(self), g_object_unref);
}

static void on_deleted(TlReview *self, gint64 session_id)
{
    self->deleted |= session_id == self->session->id;
}

const TlSession *tl_review_get_session(TlReview *self)
{
    return self->session;
}

const GPtrArray *tl_review_get_analyses(TlReview *self)
{
    return self->analyses;
}

const GPtrArray *tl_review_get_warnings(TlReview *self)
{
    return self->warnings;
}

const char *tl_review_get_notes(TlReview *self)
{
    return self->notes;
}

void tl_review_set_notes(TlReview *self, const char *notes)
{
    if (g_str_equal(notes, self->notes))
        return;
    g_free(self->notes);
    self->notes = g_strdup(notes);
    self->notes_waiting = true;
    schedule(self);
    g_signal_emit(self, notes_state_changed, 0);
}

TlNotesState tl_review_get_notes_state(TlReview *self)
{
    if (!self->notes_waiting && self->n_notes_in_flight == 0)
        return TL_NOTES_SAVED;
    return self->failing || self->deleted ? TL_NOTES_FAILED : TL_NOTES_SAVING;
}

void tl_review_set_view_state(TlReview *self, JsonObject *state)
{
    g_autofree char *text = tl_json_to_string(state, false);
    if (g_strcmp0(text, self->view_state) == 0)
        return;
    g_free(self->view_state);
    self->view_state = g_steal_pointer(&text);
    self->view_waiting = true;
    schedule(self);
}

void tl_review_save_analysis(TlReview *self, TlAnalysis *analysis)
{
    tl_analysis_ref(analysis);
    g_ptr_array_remove(self->analyses_waiting, analysis);
    g_ptr_array_add(self->analyses_waiting, analysis);
    schedule(self);
}

static void tl_review_finalize(GObject *object)
{
    TlReview *self = TL_REVIEW(object);
    g_object_unref(self->library);
    tl_session_unref(self->session);
    g_ptr_array_unref(self->analyses);
    g_ptr_array_unref(self->warnings);
    g_ptr_array_unref(self->analyses_waiting);
    g_free(self->notes);
    g_free(self->view_state);
    G_OBJECT_CLASS(tl_review_parent_class)->finalize(object);
}

static void tl_review_class_init(TlReviewClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_review_finalize;
    notes_state_changed = g_signal_new("notes-state-changed", TL_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0,
                                       NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void tl_review_init(TlReview *self)
{
    self->analyses_waiting = new_analysis_list();
}

TlReview *tl_review_new(TlLibrary *library, TlSession *session, GPtrArray *analyses,
                        GPtrArray *warnings)
{
    TlReview *self = g_object_new(TL_TYPE_REVIEW, NULL);
    self->library = g_object_ref(library);
    self->session = tl_session_ref(session);
    self->analyses = g_ptr_array_ref(analyses);
    self->warnings = g_ptr_array_ref(warnings);
    self->notes = g_strdup(session->notes);
    self->notes_mark = session->notes_mark;
    g_signal_connect_object(library, "hurry", G_CALLBACK(save_now), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(library, "deleted", G_CALLBACK(on_deleted), self, G_CONNECT_SWAPPED);
    return self;
}

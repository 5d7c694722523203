/* Gathers a session's changes and saves them in batches, trying again after a failure. */
#include "tl-library-private.h"
#include "tl-review-private.h"
#include "tl-schema.h"
#include "tl-store-analysis.h"

/* Counted from the first change, not the last, so that steady typing is saved too. */
#define SAVE_DELAY_MS 500
#define RETRY_DELAY_MS 3000
#define MAX_UNDO_STEPS 100

struct _TlReview {
    GObject parent_instance;
    TlLibrary *library;
    TlSession *session;
    GPtrArray *analyses;
    GPtrArray *warnings;

    TlSession *seen;       /* what is on disk of this editor's; the worker's alone */
    GPtrArray *history[2]; /* sets of annotations by TlHistoryWay, the nearest last */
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
    TlRemarks *remarks;
    bool notes_saved;
    char *view_state;
    GPtrArray *analyses;
} Batch;

static guint changed;
static guint notes_state_changed;

G_DEFINE_FINAL_TYPE(TlReview, tl_review, G_TYPE_OBJECT)

static GPtrArray *new_analysis_list(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
}

/* Remarks go first: they are the one thing that cannot be computed again. */
static bool write_batch(TlStore *store, void *data, GError **error)
{
    Batch *batch = data;
    const int64_t id = batch->review->seen->id;
    if (!tl_store_check_session(store, id, batch->review->seen->created_us, error))
        return false;
    if (batch->remarks != NULL) {
        if (!tl_store_save_remarks(store, batch->review->seen, batch->remarks, error))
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
    self->notes_waiting |= batch->remarks != NULL && !batch->notes_saved;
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
    self->n_notes_in_flight -= batch->remarks != NULL;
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
    tl_remarks_free(batch->remarks);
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
        batch->remarks = self->notes_waiting ? tl_remarks_copy(self->session->remarks) : NULL;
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

static void on_relabelled(TlReview *self, const TlSession *stored)
{
    if (stored->id != self->session->id)
        return;
    g_free(self->session->name);
    g_free(self->session->patient);
    self->session->name = g_strdup(stored->name);
    self->session->patient = g_strdup(stored->patient);
    g_signal_emit(self, changed, 0);
}

TlLibrary *tl_review_get_library(TlReview *self)
{
    return self->library;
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

static void remarks_changed(TlReview *self)
{
    self->notes_waiting = true;
    schedule(self);
    g_signal_emit(self, notes_state_changed, 0);
}

void tl_review_set_text(TlReview *self, TlTextKind kind, const char *text)
{
    char **held = &self->session->remarks->texts[kind];
    if (g_str_equal(text, *held))
        return;
    g_free(*held);
    *held = g_strdup(text);
    remarks_changed(self);
}

void tl_review_set_opinion(TlReview *self, const char *key, TlOpinion opinion)
{
    tl_remarks_set_opinion(self->session->remarks, key, opinion);
    remarks_changed(self);
    g_signal_emit(self, changed, 0);
}

void tl_review_set_state(TlReview *self, TlStateKind kind, const char *text)
{
    if (!tl_remarks_set_state(self->session->remarks, kind, text))
        return;
    remarks_changed(self);
    g_signal_emit(self, changed, 0);
}

/* Takes over `annotations`. Those that they replace can be reached by going `way_back`. */
static void move_to(TlReview *self, GPtrArray *annotations, TlHistoryWay way_back)
{
    g_ptr_array_add(self->history[way_back], self->session->remarks->annotations);
    if (self->history[way_back]->len > MAX_UNDO_STEPS)
        g_ptr_array_remove_index(self->history[way_back], 0);
    self->session->remarks->annotations = annotations;
    remarks_changed(self);
    g_signal_emit(self, changed, 0);
}

void tl_review_set_annotations(TlReview *self, GPtrArray *annotations)
{
    const GPtrArray *present = self->session->remarks->annotations;
    g_autoptr(GPtrArray) added = tl_annotations_difference(annotations, present);
    if (added->len == 0 && annotations->len == present->len)
        return;
    g_ptr_array_set_size(self->history[TL_HISTORY_REDO], 0);
    move_to(self, g_ptr_array_ref(annotations), TL_HISTORY_UNDO);
}

bool tl_review_can_step(TlReview *self, TlHistoryWay way)
{
    return self->history[way]->len > 0;
}

void tl_review_step(TlReview *self, TlHistoryWay way)
{
    if (tl_review_can_step(self, way))
        move_to(self, g_ptr_array_steal_index(self->history[way], self->history[way]->len - 1),
                way == TL_HISTORY_UNDO ? TL_HISTORY_REDO : TL_HISTORY_UNDO);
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
    tl_session_unref(self->seen);
    g_ptr_array_unref(self->history[TL_HISTORY_UNDO]);
    g_ptr_array_unref(self->history[TL_HISTORY_REDO]);
    g_free(self->view_state);
    G_OBJECT_CLASS(tl_review_parent_class)->finalize(object);
}

static void tl_review_class_init(TlReviewClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_review_finalize;
    changed = g_signal_new("changed", TL_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                           G_TYPE_NONE, 0);
    notes_state_changed = g_signal_new("notes-state-changed", TL_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0,
                                       NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void tl_review_init(TlReview *self)
{
    self->analyses_waiting = new_analysis_list();
    for (size_t way = 0; way < G_N_ELEMENTS(self->history); way++)
        self->history[way] = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
}

TlReview *tl_review_new(TlLibrary *library, TlSession *session, GPtrArray *analyses,
                        GPtrArray *warnings)
{
    TlReview *self = g_object_new(TL_TYPE_REVIEW, NULL);
    self->library = g_object_ref(library);
    self->session = tl_session_copy(session);
    self->seen = tl_session_copy(session);
    self->analyses = g_ptr_array_ref(analyses);
    self->warnings = g_ptr_array_ref(warnings);
    g_signal_connect_object(library, "relabelled", G_CALLBACK(on_relabelled), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(library, "hurry", G_CALLBACK(save_now), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(library, "deleted", G_CALLBACK(on_deleted), self, G_CONNECT_SWAPPED);
    return self;
}

/* One errand makes the epochs, unless those on show will do, and then the channel's pictures. */
#include "tl-trials.h"

#include "tl-annotation-files.h"
#include "tl-errand.h"
#include "tl-trial-reader.h"
#include "tl-widgets.h"

#include <math.h>

#define MAX_COLUMNS 1024

/* All that epochs depend on. Counted and immutable. */
typedef struct {
    TlRecording *recording;
    GPtrArray *annotations;
    GArray *marks;
    GArray *exclusions;
    GArray *bad;
    char *state;
    TlEpochSettings *settings;
} Order;

typedef struct {
    Order *order;
    int32_t channel;
    TlTrialsResult result;
} Work;

struct _TlTrials {
    GObject parent_instance;
    TlDocument *document;
    GtkProgressBar *bar;
    bool active;
    Order *order;    /* what was last asked for */
    int32_t channel; /* and for which channel; -1 to ask again */
    GArray *names;
    TlErrand *errand;
    Work *done;
    char *problem;
    size_t trial;
};

G_DEFINE_FINAL_TYPE(TlTrials, tl_trials, G_TYPE_OBJECT)

static guint changed_signal;

static void clear_order(void *data)
{
    Order *order = data;
    tl_recording_unref(order->recording);
    g_ptr_array_unref(order->annotations);
    g_array_unref(order->marks);
    g_array_unref(order->exclusions);
    g_array_unref(order->bad);
    g_free(order->state);
    tl_epoch_settings_free(order->settings);
}

static void release_order(Order *order)
{
    g_rc_box_release_full(order, clear_order);
}

static void clear_work(void *data)
{
    Work *work = data;
    release_order(work->order);
    g_clear_pointer(&work->result.epochs, tl_epochs_unref);
    g_clear_pointer(&work->result.ersp, tl_ersp_unref);
    g_free(work->result.image);
    g_free(work->result.ersp_problem);
}

static void release_work(void *work)
{
    g_rc_box_release_full(work, clear_work);
}

static TlEpochSource source_of(const Order *order)
{
    return (TlEpochSource){order->recording, order->marks, order->exclusions, order->bad};
}

/* In the window, the file goes without saying. */
static char *word_problem(const Order *order, const GError *error)
{
    g_autofree char *prefix = g_strconcat(order->recording->path, ": ", NULL);
    return g_strdup(error->message +
                    (g_str_has_prefix(error->message, prefix) ? strlen(prefix) : 0));
}

static bool compute(void *data, const TlProgress *progress, GError **error)
{
    Work *work = data;
    TlTrialsResult *result = &work->result;
    const TlEpochSource source = source_of(work->order);
    TlProgressPart part;
    if (result->epochs == NULL)
        result->epochs = tl_epochs_new(&source, work->order->settings,
                                       tl_progress_part(&part, progress, 0, 0.5, NULL), error);
    if (result->epochs == NULL)
        return false;
    const int64_t row = tl_epochs_find_row(result->epochs, work->channel);
    result->row = row >= 0 ? (size_t)row : tl_epochs_peak_row(result->epochs);
    result->n_columns = MIN(result->epochs->n_samples, MAX_COLUMNS);
    result->image = tl_epochs_read_image(result->epochs, result->row, result->n_columns,
                                         tl_progress_part(&part, progress, 0.5, 0.7, NULL), error);
    if (result->image == NULL)
        return false;
    g_autoptr(GError) refusal = NULL;
    result->ersp = tl_ersp_new(result->epochs, result->row, 1,
                               tl_progress_part(&part, progress, 0.7, 1, NULL), &refusal);
    if (refusal != NULL)
        result->ersp_problem = word_problem(work->order, refusal);
    return true;
}

static const TlFocus *focus_of(TlTrials *self)
{
    return tl_selection_get_focus(tl_document_get_selection(self->document));
}

/* Of simultaneous trials, the one that is chosen stays so. True if another is chosen now. */
static bool follow_time(TlTrials *self)
{
    if (self->done == NULL)
        return false;
    const TlEpochs *epochs = self->done->result.epochs;
    const double time_s = focus_of(self)->time_s;
    const size_t before = self->trial;
    self->trial = MIN(self->trial, epochs->trials->len - 1);
    for (size_t i = 0; i < epochs->trials->len; i++)
        if (fabs(tl_epochs_trial(epochs, i)->onset_s - time_s) <
            fabs(tl_epochs_trial(epochs, self->trial)->onset_s - time_s))
            self->trial = i;
    return self->trial != before;
}

/* Takes over `problem`; `work` and `problem` may be NULL. */
static void show(TlTrials *self, Work *work, char *problem)
{
    g_clear_pointer(&self->done, release_work);
    self->done = work != NULL ? g_rc_box_acquire(work) : NULL;
    g_free(self->problem);
    self->problem = problem;
    follow_time(self);
    g_signal_emit(self, changed_signal, 0, TL_TRIALS_CHOICE | TL_TRIALS_RESULT | TL_TRIALS_TRIAL);
}

static void computed(void *self, void *data, const GError *error)
{
    Work *work = data;
    show(self, error == NULL ? work : NULL,
         error != NULL ? word_problem(work->order, error) : NULL);
}

static void start(TlTrials *self)
{
    static const TlErrandKind kind = {compute, computed, release_work};
    self->channel = focus_of(self)->channel;
    if (self->order->settings->names[0] == NULL) {
        tl_errand_abandon(&self->errand);
        show(self, NULL, NULL);
        return;
    }
    Work *work = g_rc_box_new0(Work);
    work->order = g_rc_box_acquire(self->order);
    work->channel = self->channel;
    if (self->done != NULL && self->done->order == self->order)
        work->result.epochs = tl_epochs_ref(self->done->result.epochs);
    tl_errand_start(&self->errand, &kind, self, work, self->bar);
    g_signal_emit(self, changed_signal, 0, TL_TRIALS_CHOICE);
}

/* True if the document has changed in a way that bears on epochs. */
static bool renew_order(TlTrials *self)
{
    const TlRemarks *remarks = tl_document_get_remarks(self->document);
    const char *state = remarks->states[TL_STATE_EPOCHS];
    TlRecording *recording = tl_document_get_cleaned(self->document);
    GArray *bad = tl_selection_get_setup(tl_document_get_selection(self->document))->bad;
    const Order *old = self->order;
    const bool same_events =
        old != NULL && old->recording == recording && old->annotations == remarks->annotations;
    if (same_events && g_strcmp0(old->state, state) == 0 && old->bad->len == bad->len &&
        (bad->len == 0 || memcmp(old->bad->data, bad->data, bad->len * sizeof(int64_t)) == 0))
        return false;
    TlEpochSettings *settings = state != NULL ? tl_epoch_settings_parse(state, NULL) : NULL;
    g_clear_pointer(&self->order, release_order);
    self->order = g_rc_box_new(Order);
    *self->order = (Order){tl_recording_ref(recording),
                           g_ptr_array_ref(remarks->annotations),
                           tl_annotations_to_marks(remarks->annotations),
                           g_array_ref(tl_document_get_exclusions(self->document)),
                           g_array_copy(bad),
                           g_strdup(state),
                           settings != NULL ? settings : tl_epoch_settings_new()};
    if (!same_events) {
        const TlEpochSource source = source_of(self->order);
        g_clear_pointer(&self->names, g_array_unref);
        self->names = tl_event_names_new(&source);
    }
    return true;
}

static void update(TlTrials *self)
{
    if (!self->active)
        return;
    if (renew_order(self) || self->channel != focus_of(self)->channel)
        start(self);
    if (follow_time(self))
        g_signal_emit(self, changed_signal, 0, TL_TRIALS_TRIAL);
}

void tl_trials_set_active(TlTrials *self, bool active)
{
    self->active = active;
    if (!active && self->errand != NULL) {
        tl_errand_abandon(&self->errand);
        self->channel = -1;
    }
    update(self);
}

static void tl_trials_finalize(GObject *object)
{
    TlTrials *self = TL_TRIALS(object);
    tl_errand_abandon(&self->errand);
    g_object_unref(self->document);
    release_order(self->order);
    g_array_unref(self->names);
    g_clear_pointer(&self->done, release_work);
    g_free(self->problem);
    G_OBJECT_CLASS(tl_trials_parent_class)->finalize(object);
}

static void tl_trials_class_init(TlTrialsClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_trials_finalize;
    changed_signal = tl_signal_new(klass, "changed", G_TYPE_UINT, G_TYPE_NONE);
}

static void tl_trials_init(TlTrials *self)
{
    self->channel = -1;
}

TlTrials *tl_trials_new(TlDocument *document, GtkProgressBar *bar)
{
    TlTrials *self = g_object_new(TL_TYPE_TRIALS, NULL);
    self->document = g_object_ref(document);
    self->bar = bar;
    renew_order(self);
    tl_document_watch(document, TL_CHANGE_PLACE | TL_CHANGE_DISPLAY, self, G_CALLBACK(update));
    return self;
}

TlDocument *tl_trials_get_document(TlTrials *self)
{
    return self->document;
}

GArray *tl_trials_get_names(TlTrials *self)
{
    return self->names;
}

const TlEpochSettings *tl_trials_get_settings(TlTrials *self)
{
    return self->order->settings;
}

void tl_trials_set_settings(TlTrials *self, const TlEpochSettings *settings)
{
    g_autofree char *text = tl_epoch_settings_to_text(settings);
    tl_document_set_state(self->document, TL_STATE_EPOCHS, text);
}

bool tl_trials_is_busy(TlTrials *self)
{
    return self->errand != NULL;
}

const TlTrialsResult *tl_trials_get_result(TlTrials *self)
{
    return self->done != NULL ? &self->done->result : NULL;
}

const char *tl_trials_get_problem(TlTrials *self)
{
    return self->problem;
}

size_t tl_trials_get_trial(TlTrials *self)
{
    return self->trial;
}

void tl_trials_go_to(TlTrials *self, int64_t trial)
{
    if (self->done == NULL)
        return;
    const TlEpochs *epochs = self->done->result.epochs;
    self->trial = (size_t)CLAMP(trial, 0, (int64_t)epochs->trials->len - 1);
    const double onset_s = tl_epochs_trial(epochs, self->trial)->onset_s;
    TlFocus focus = *focus_of(self);
    focus.from_s = onset_s - (focus.to_s - focus.from_s) / 2;
    focus.time_s = onset_s;
    focus.mark_from_s = MAX(onset_s + epochs->settings->from_s, 0);
    focus.mark_to_s = onset_s + epochs->settings->to_s;
    focus.band = TL_BAND_NONE;
    focus.partner = -1;
    tl_selection_set_focus(tl_document_get_selection(self->document), &focus);
    g_signal_emit(self, changed_signal, 0, TL_TRIALS_TRIAL);
}

void tl_trials_step(TlTrials *self, bool forward)
{
    if (self->done == NULL)
        return;
    const double ahead_s =
        tl_epochs_trial(self->done->result.epochs, self->trial)->onset_s - focus_of(self)->time_s;
    const bool reached = forward ? ahead_s <= 0 : ahead_s >= 0;
    tl_trials_go_to(self, (int64_t)self->trial + reached * (forward ? 1 : -1));
}

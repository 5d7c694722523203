/* Holds the analyses and turns the selection into the scene of each side. */
#include "tl-document.h"

#include "tl-epoch-settings.h"

struct _TlDocument {
    GObject parent_instance;
    TlRecording *recording;
    double *scales;
    TlSelection *selection;
    GPtrArray *analyses;
    TlAnalysis *analysis;
    GPtrArray *warnings;
    bool restored;
    bool altered;
    TlReview *review;
    TlRemarks *no_remarks;
    GPtrArray *annotations; /* those that the marks and the exclusions were made from */
    GArray *exclusions;
    char *components_state; /* the GRefString that the next two were made from */
    TlDecomposition *decomposition;
    TlRecording *cleaned;
    TlEnvelope *envelopes[2];
    TlBeats *beats;
    /* Made when first asked for, and dropped when the analysis or the choice changes. */
    struct {
        bool known;
        TlExplanation *explanation;
        TlSummary *summary;
    } sides[2];
};

G_DEFINE_FINAL_TYPE(TlDocument, tl_document, G_TYPE_OBJECT)

static guint changed_signal;

static void forget_sides(TlDocument *self)
{
    for (size_t side = 0; side < 2; side++) {
        self->sides[side].known = false;
        self->sides[side].explanation = NULL;
        g_clear_pointer(&self->sides[side].summary, tl_summary_free);
    }
}

static void forget_components(TlDocument *self)
{
    g_clear_pointer(&self->components_state, g_ref_string_release);
    g_clear_pointer(&self->decomposition, tl_decomposition_unref);
    g_clear_pointer(&self->cleaned, tl_recording_unref);
}

static void tl_document_finalize(GObject *object)
{
    TlDocument *self = TL_DOCUMENT(object);
    forget_sides(self);
    forget_components(self);
    tl_recording_unref(self->recording);
    g_free(self->scales);
    g_object_unref(self->selection);
    g_ptr_array_unref(self->analyses);
    g_clear_pointer(&self->analysis, tl_analysis_unref);
    g_ptr_array_unref(self->warnings);
    g_clear_object(&self->review);
    g_clear_pointer(&self->annotations, g_ptr_array_unref);
    g_array_unref(self->exclusions);
    tl_remarks_free(self->no_remarks);
    g_clear_pointer(&self->beats, tl_beats_unref);
    for (size_t side = 0; side < 2; side++)
        g_clear_pointer(&self->envelopes[side], tl_envelope_unref);
    G_OBJECT_CLASS(tl_document_parent_class)->finalize(object);
}

static void tl_document_class_init(TlDocumentClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_document_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void tl_document_init(TlDocument *self)
{
    self->analyses = g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
    self->warnings = g_ptr_array_new_with_free_func(g_free);
    self->no_remarks = tl_remarks_new();
    self->exclusions = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
}

static void selection_changed(TlDocument *self, guint what)
{
    if (what & TL_CHANGE_CHOICE)
        forget_sides(self);
}

TlDocument *tl_document_new(TlRecording *recording, double *scales)
{
    TlDocument *self = g_object_new(TL_TYPE_DOCUMENT, NULL);
    self->recording = tl_recording_ref(recording);
    self->scales = scales;
    self->selection = tl_selection_new(recording);
    /* Connected before any view is, so that none sees an outdated side. */
    g_signal_connect_object(self->selection, "changed", G_CALLBACK(selection_changed), self,
                            G_CONNECT_SWAPPED);
    return self;
}

TlRecording *tl_document_get_recording(TlDocument *self)
{
    return self->recording;
}

void tl_document_set_recording(TlDocument *self, TlRecording *recording)
{
    g_autoptr(TlRecording) previous = self->recording;
    self->recording = tl_recording_ref(recording);
    tl_document_refresh(self);
}

const double *tl_document_get_scales(TlDocument *self)
{
    return self->scales;
}

TlSelection *tl_document_get_selection(TlDocument *self)
{
    return self->selection;
}

TlAnalysis *tl_document_get_analysis(TlDocument *self)
{
    return self->analysis;
}

void tl_document_show_analysis(TlDocument *self, TlAnalysis *analysis)
{
    g_autoptr(TlAnalysis) previous = self->analysis;
    self->analysis = analysis != NULL && !self->altered ? tl_analysis_ref(analysis) : NULL;
    if (analysis != NULL)
        tl_document_keep_analysis(self, analysis);
    tl_document_refresh(self);
}

void tl_document_keep_analysis(TlDocument *self, TlAnalysis *analysis)
{
    if (self->altered)
        return;
    TlAnalysis *other = tl_document_find_analysis(self, analysis->model);
    g_ptr_array_add(self->analyses, tl_analysis_ref(analysis));
    if (other != NULL)
        g_ptr_array_remove(self->analyses, other);
}

const GPtrArray *tl_document_list_analyses(TlDocument *self)
{
    return self->analyses;
}

TlAnalysis *tl_document_find_analysis(TlDocument *self, const TlModelInfo *model)
{
    for (guint i = 0; i < self->analyses->len; i++) {
        TlAnalysis *analysis = self->analyses->pdata[i];
        if (g_str_equal(analysis->model->hash, model->hash))
            return analysis;
    }
    return NULL;
}

void tl_document_refresh(TlDocument *self)
{
    forget_sides(self);
    g_signal_emit(self, changed_signal, 0);
}

bool tl_document_is_restored(TlDocument *self)
{
    return self->restored;
}

static void show_marks(TlDocument *self)
{
    const guint count = self->annotations->len;
    g_autofree TlMark *marks = g_new(TlMark, count);
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i < count; i++) {
        const TlAnnotation *annotation = self->annotations->pdata[i];
        GArray *channels = g_array_new(FALSE, FALSE, sizeof(int32_t));
        g_ptr_array_add(lists, channels);
        tl_annotation_find_channels(annotation, self->recording, channels);
        marks[i] = (TlMark){annotation->onset_s,    annotation->onset_s + annotation->duration_s,
                            (void *)channels->data, channels->len,
                            annotation->text,       annotation->artefact};
    }
    tl_selection_set_marks(self->selection, marks, count);
}

/* A state that cannot be read stays in the session as it is, until the user replaces it. */
static void read_components(TlDocument *self)
{
    char *state = tl_document_get_remarks(self)->states[TL_STATE_COMPONENTS];
    if (state == self->components_state)
        return;
    forget_components(self);
    if (state == NULL)
        return;
    g_autoptr(GError) error = NULL;
    self->components_state = g_ref_string_acquire(state);
    self->decomposition = tl_decomposition_parse(state, self->recording, &error);
    if (self->decomposition != NULL)
        self->cleaned = tl_decomposition_clean(self->decomposition, self->recording,
                                               self->decomposition->removed);
    else
        tl_document_add_warning(self, error->message);
}

static void review_changed(TlDocument *self)
{
    read_components(self);
    GPtrArray *annotations = tl_document_get_remarks(self)->annotations;
    if (annotations != self->annotations) {
        g_clear_pointer(&self->annotations, g_ptr_array_unref);
        g_array_unref(self->exclusions);
        self->annotations = g_ptr_array_ref(annotations);
        self->exclusions = tl_annotations_exclusions(annotations, self->recording);
        show_marks(self);
    }
    tl_document_refresh(self);
}

void tl_document_set_restored(TlDocument *self, TlReview *review)
{
    self->restored = true;
    if (g_set_object(&self->review, review))
        g_signal_connect_object(review, "changed", G_CALLBACK(review_changed), self,
                                G_CONNECT_SWAPPED);
    review_changed(self);
    const char *epochs = tl_document_get_remarks(self)->states[TL_STATE_EPOCHS];
    g_autoptr(GError) error = NULL;
    if (epochs != NULL)
        tl_epoch_settings_free(tl_epoch_settings_parse(epochs, &error));
    if (error != NULL)
        tl_document_add_warning(self, error->message);
}

TlReview *tl_document_get_review(TlDocument *self)
{
    return self->review;
}

const TlRemarks *tl_document_get_remarks(TlDocument *self)
{
    return self->review != NULL ? tl_review_get_session(self->review)->remarks : self->no_remarks;
}

GArray *tl_document_get_exclusions(TlDocument *self)
{
    return self->exclusions;
}

bool tl_document_is_outdated(TlDocument *self)
{
    return self->analysis != NULL && !tl_exclusions_are_kept(self->exclusions, self->analysis);
}

void tl_document_set_state(TlDocument *self, TlStateKind kind, const char *text)
{
    if (self->review != NULL)
        tl_review_set_state(self->review, kind, text);
    else if (tl_remarks_set_state(self->no_remarks, kind, text))
        review_changed(self);
}

TlDecomposition *tl_document_get_decomposition(TlDocument *self)
{
    return self->decomposition;
}

size_t tl_document_get_component(TlDocument *self)
{
    return MIN(tl_selection_get_component(self->selection), self->decomposition->n_components - 1);
}

void tl_document_remove_components(TlDocument *self, uint64_t removed)
{
    g_autofree char *text = tl_decomposition_to_text(self->decomposition, removed);
    tl_document_set_state(self, TL_STATE_COMPONENTS, text);
}

TlRecording *tl_document_get_cleaned(TlDocument *self)
{
    return self->cleaned != NULL ? self->cleaned : self->recording;
}

void tl_document_set_beats(TlDocument *self, TlBeats *beats)
{
    g_clear_pointer(&self->beats, tl_beats_unref);
    self->beats = tl_beats_ref(beats);
    tl_document_refresh(self);
}

void tl_document_set_altered(TlDocument *self)
{
    self->altered = true;
    g_ptr_array_set_size(self->analyses, 0);
    tl_document_show_analysis(self, NULL);
}

bool tl_document_is_altered(TlDocument *self)
{
    return self->altered;
}

void tl_document_add_warning(TlDocument *self, const char *text)
{
    if (g_ptr_array_find_with_equal_func(self->warnings, text, g_str_equal, NULL))
        return;
    g_ptr_array_insert(self->warnings, 0, g_strdup(text));
    tl_document_refresh(self);
}

GStrv tl_document_dup_warnings(TlDocument *self)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (guint i = 0; i < self->warnings->len; i++)
        g_strv_builder_add(builder, self->warnings->pdata[i]);
    g_strv_builder_addv(builder, (const char **)self->recording->warnings);
    return g_strv_builder_end(builder);
}

size_t tl_document_get_class(TlDocument *self, size_t side)
{
    const TlChoice *choice = tl_selection_get_choice(self->selection);
    const size_t n_classes = self->analysis->model->n_classes;
    size_t first = (size_t)choice->classes[0];
    if (first >= n_classes)
        first = tl_analysis_result(self->analysis).class_index;
    if (side == 0 || choice->comparison != TL_COMPARE_CLASSES)
        return first;
    const size_t second = (size_t)choice->classes[1];
    return second < n_classes && second != first ? second : (first + 1) % n_classes;
}

TlExplanation *tl_document_find_explanation(TlDocument *self, const TlMethod *method,
                                            size_t class_index)
{
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(self->analysis);
    for (guint i = 0; i < explanations->len; i++) {
        TlExplanation *explanation = explanations->pdata[i];
        if (explanation->class_index == class_index &&
            tl_method_equal(&explanation->method, method))
            return explanation;
    }
    return NULL;
}

TlScene tl_document_get_scene(TlDocument *self, size_t side)
{
    if (self->analysis != NULL && !self->sides[side].known) {
        const TlMethod method = tl_selection_get_method(self->selection, side);
        TlExplanation *explanation =
            tl_document_find_explanation(self, &method, tl_document_get_class(self, side));
        self->sides[side].known = true;
        self->sides[side].explanation = explanation;
        if (explanation != NULL)
            self->sides[side].summary = tl_summary_new(self->analysis, explanation);
    }
    TlScene scene = {self->recording, self->analysis, self->sides[side].explanation,
                     self->sides[side].summary};
    tl_selection_fill_scene(self->selection, &scene);
    scene.beats = self->altered ? NULL : self->beats;
    return scene;
}

TlEnvelope *tl_document_get_envelope(TlDocument *self, size_t side)
{
    const TlTraceSource source = {tl_document_get_cleaned(self),
                                  tl_selection_get_montage(self->selection),
                                  tl_selection_get_display(self->selection)->filters};
    TlEnvelope **envelope = &self->envelopes[side];
    if (*envelope != NULL && !tl_envelope_is_of(*envelope, &source))
        g_clear_pointer(envelope, tl_envelope_unref);
    if (*envelope == NULL)
        *envelope = tl_envelope_new(&source);
    return *envelope;
}

typedef struct {
    guint what;
    void *owner;
    void (*callback)(void *owner);
} Watch;

static void notify_watch(TlSelection *selection, guint what, Watch *watch)
{
    if (what & watch->what)
        watch->callback(watch->owner);
}

static void free_watch(void *watch, GClosure *closure)
{
    g_free(watch);
}

void tl_document_watch(TlDocument *self, guint what, void *owner, GCallback callback)
{
    Watch *watch = g_new(Watch, 1);
    *watch = (Watch){what, owner, (void (*)(void *))callback};
    GClosure *closure = g_cclosure_new(G_CALLBACK(notify_watch), watch, free_watch);
    g_object_watch_closure(owner, closure);
    g_signal_connect_closure(self->selection, "changed", closure, FALSE);
    g_signal_connect_object(self, "changed", callback, owner, G_CONNECT_SWAPPED);
    watch->callback(owner);
}

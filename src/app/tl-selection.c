/* Holds the focus and the choice of explanation, keeps them valid and tells what changed. */
#include "tl-selection-private.h"

#include <math.h>

#define DEFAULT_PAGE_S 10

G_DEFINE_FINAL_TYPE(TlSelection, tl_selection, G_TYPE_OBJECT)

static guint changed_signal;
static guint hovered_signal;

static void tl_selection_finalize(GObject *object)
{
    TlSelection *self = TL_SELECTION(object);
    tl_recording_unref(self->recording);
    tl_montage_setup_free(self->setup);
    tl_montage_unref(self->montage);
    g_array_unref(self->range);
    g_array_unref(self->marks);
    g_free(self->readout);
    G_OBJECT_CLASS(tl_selection_parent_class)->finalize(object);
}

static void tl_selection_class_init(TlSelectionClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_selection_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_SELECTION, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
    hovered_signal = g_signal_new("hovered", TL_TYPE_SELECTION, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static GArray *copy_marks(const TlMark *marks, size_t n_marks)
{
    GArray *copies = tl_marks_new();
    for (size_t i = 0; i < n_marks; i++)
        tl_marks_add(copies, &marks[i]);
    return copies;
}

static void tl_selection_init(TlSelection *self)
{
    self->range = copy_marks(NULL, 0);
    self->marks = copy_marks(NULL, 0);
    self->choice = (TlChoice){.kinds = {TL_METHOD_LRP, TL_METHOD_GRADCAM}, .classes = {-1, -1}};
    self->hover_s = NAN;
    self->readout = g_strdup("");
}

TlSelection *tl_selection_new(TlRecording *recording)
{
    TlSelection *self = g_object_new(TL_TYPE_SELECTION, NULL);
    self->recording = tl_recording_ref(recording);
    self->page_s = DEFAULT_PAGE_S;
    self->focus =
        (TlFocus){.to_s = self->page_s, .partner = -1, .band = TL_BAND_NONE, .opacity = 0.9};
    self->display = tl_display_usual();
    self->setup = tl_montage_setup_new();
    self->montage = tl_montage_new(recording, self->setup);
    return self;
}

const TlFocus *tl_selection_get_focus(TlSelection *self)
{
    return &self->focus;
}

static void bring_within_range(const TlSelection *self, TlFocus *focus)
{
    const double duration_s = self->recording->duration_s;
    const int32_t n_channels = (int32_t)self->recording->n_channels;
    focus->from_s = CLAMP(focus->from_s, 0, MAX(duration_s - self->page_s, 0));
    focus->to_s = focus->from_s + self->page_s;
    const double last_s = MIN(focus->to_s, duration_s);
    if (focus->time_s < focus->from_s || focus->time_s > last_s)
        focus->time_s = (focus->from_s + last_s) / 2;
    focus->channel = CLAMP(focus->channel, 0, n_channels - 1);
    if (focus->partner == focus->channel || focus->partner >= n_channels)
        focus->partner = -1;
    focus->first_channel = MIN(focus->first_channel, self->montage->shown->len - 1);
    focus->opacity = CLAMP(focus->opacity, 0, 1);
}

static guint difference(const TlFocus *a, const TlFocus *b)
{
    guint what = 0;
    if (a->from_s != b->from_s || a->to_s != b->to_s || a->first_channel != b->first_channel)
        what |= TL_CHANGE_PAGE;
    if (a->time_s != b->time_s || a->channel != b->channel || a->partner != b->partner ||
        a->row != b->row || a->band != b->band || a->mark_from_s != b->mark_from_s ||
        a->mark_to_s != b->mark_to_s)
        what |= TL_CHANGE_PLACE;
    if (a->opacity != b->opacity || a->whole_recording != b->whole_recording ||
        a->feature != b->feature)
        what |= TL_CHANGE_LOOK;
    return what;
}

void tl_selection_commit(TlSelection *self, const TlFocus *focus, guint what)
{
    TlFocus valid = *focus;
    bring_within_range(self, &valid);
    what |= difference(&self->focus, &valid);
    self->focus = valid;
    if (what != 0)
        g_signal_emit(self, changed_signal, 0, what);
}

void tl_selection_set_focus(TlSelection *self, const TlFocus *focus)
{
    tl_selection_commit(self, focus, 0);
}

static void move_page(TlFocus *focus, double from_s)
{
    focus->to_s = from_s + (focus->to_s - focus->from_s);
    focus->from_s = from_s;
}

static void centre_page(TlFocus *focus)
{
    move_page(focus, focus->time_s - (focus->to_s - focus->from_s) / 2);
}

void tl_selection_scroll_to(TlSelection *self, double from_s)
{
    TlFocus focus = self->focus;
    move_page(&focus, CLAMP(from_s, 0, self->recording->duration_s));
    tl_selection_set_focus(self, &focus);
}

void tl_selection_pick(TlSelection *self, const TlHit *hit, bool centre)
{
    TlFocus focus = self->focus;
    focus.mark_from_s = focus.mark_to_s = 0;
    focus.band = hit->band;
    if (hit->channel >= 0) {
        focus.channel = hit->channel;
        focus.partner = hit->partner;
        focus.row = hit->row;
    }
    if (!isnan(hit->time_s))
        focus.time_s = hit->time_s;
    if (centre || focus.time_s < focus.from_s || focus.time_s > focus.to_s)
        centre_page(&focus);
    tl_selection_set_focus(self, &focus);
}

void tl_selection_pick_finding(TlSelection *self, const TlAnalysis *analysis,
                               const TlFinding *finding)
{
    TlFocus focus = self->focus;
    tl_focus_set_finding(&focus, analysis, finding);
    centre_page(&focus);
    tl_selection_set_focus(self, &focus);
}

const TlMark *tl_selection_get_range(TlSelection *self)
{
    return self->range->len > 0 ? &g_array_index(self->range, TlMark, 0) : NULL;
}

void tl_selection_set_range(TlSelection *self, const TlMark *range)
{
    TlMark cut = {0};
    if (range != NULL)
        cut = (TlMark){MAX(range->start_s, 0), MIN(range->end_s, self->recording->duration_s),
                       range->channels, range->n_channels};
    g_autoptr(GArray) old = self->range;
    self->range = copy_marks(&cut, cut.end_s > cut.start_s);
    if (old->len + self->range->len > 0)
        g_signal_emit(self, changed_signal, 0, TL_CHANGE_RANGE);
}

void tl_selection_set_marks(TlSelection *self, const TlMark *marks, size_t n_marks)
{
    g_autoptr(GArray) old = self->marks;
    self->marks = copy_marks(marks, n_marks);
    if (old->len + n_marks > 0)
        g_signal_emit(self, changed_signal, 0, TL_CHANGE_MARKS | TL_CHANGE_PASSIVE);
}

void tl_selection_pick_mark(TlSelection *self, const TlMark *mark)
{
    const double page_s = self->focus.to_s - self->focus.from_s;
    const TlHit hit = {mark->start_s + MIN((mark->end_s - mark->start_s) / 2, 0.4 * page_s),
                       mark->n_channels > 0 ? mark->channels[0] : -1, -1, TL_BAND_NONE};
    tl_selection_pick(self, &hit, true);
}

void tl_selection_fill_scene(TlSelection *self, TlScene *scene)
{
    scene->focus = self->focus;
    scene->marks = (const void *)self->marks->data;
    scene->n_marks = self->marks->len;
    scene->range = tl_selection_get_range(self);
    scene->montage = self->montage;
    scene->display = self->display;
    if (self->page_s > TL_MAX_CALIBRATED_PAGE_S)
        scene->display.px_per_mm = 0;
    scene->calipers = self->calipers;
}

const TlChoice *tl_selection_get_choice(TlSelection *self)
{
    return &self->choice;
}

void tl_selection_set_choice(TlSelection *self, const TlChoice *choice)
{
    self->choice = *choice;
    if (choice->kinds[1] == choice->kinds[0])
        self->choice.kinds[1] =
            choice->kinds[0] == TL_METHOD_LRP ? TL_METHOD_GRADCAM : TL_METHOD_LRP;
    g_signal_emit(self, changed_signal, 0, TL_CHANGE_CHOICE);
}

size_t tl_selection_count_sides(TlSelection *self)
{
    return self->choice.comparison == TL_COMPARE_NOTHING ? 1 : 2;
}

TlMethod tl_selection_get_method(TlSelection *self, size_t side)
{
    TlMethod method = self->choice.settings;
    method.kind = self->choice.kinds[self->choice.comparison == TL_COMPARE_METHODS ? side : 0];
    if (method.kind != TL_METHOD_GRADCAM && method.kind != TL_METHOD_HIRESCAM)
        method.layer[0] = '\0';
    if (method.kind != TL_METHOD_LRP)
        method.rules[0] = '\0';
    return method;
}

size_t tl_selection_get_component(TlSelection *self)
{
    return self->component;
}

void tl_selection_set_component(TlSelection *self, size_t component)
{
    self->component = component;
    g_signal_emit(self, changed_signal, 0, TL_CHANGE_PLACE | TL_CHANGE_PASSIVE);
}

bool tl_selection_get_notes_shown(TlSelection *self)
{
    return self->notes_shown;
}

void tl_selection_set_notes_shown(TlSelection *self, bool shown)
{
    if (shown == self->notes_shown)
        return;
    self->notes_shown = shown;
    g_signal_emit(self, changed_signal, 0, TL_CHANGE_LOOK);
}

void tl_selection_hover(TlSelection *self, const TlHit *hit)
{
    self->hover_s = hit != NULL ? hit->time_s : NAN;
    g_free(self->readout);
    self->readout = g_strdup(hit != NULL ? hit->readout->str : "");
    g_signal_emit(self, hovered_signal, 0);
}

double tl_selection_get_hover_s(TlSelection *self)
{
    return self->hover_s;
}

const char *tl_selection_get_readout(TlSelection *self)
{
    return self->readout;
}

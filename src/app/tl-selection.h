/* The only link between views: each reads it and writes it, and none knows another. Signals:
 *
 *   changed (guint what)   TlChange bits
 *   hovered ()             the pointer's time or readout is new
 */
#pragma once

#include "tl-scene.h"

#define TL_TYPE_SELECTION (tl_selection_get_type())
G_DECLARE_FINAL_TYPE(TlSelection, tl_selection, TL, SELECTION, GObject)

typedef enum {
    TL_CHANGE_PAGE = 1 << 0,    /* visible time and rows, gain */
    TL_CHANGE_PLACE = 1 << 1,   /* selected time, channels, band */
    TL_CHANGE_LOOK = 1 << 2,    /* opacity, the scalp map's scope, the notes */
    TL_CHANGE_CHOICE = 1 << 3,  /* method, class, comparison */
    TL_CHANGE_RANGE = 1 << 4,   /* the marked range */
    TL_CHANGE_MARKS = 1 << 5,   /* the reviewer's marks, the calipers, the tool */
    TL_CHANGE_DISPLAY = 1 << 6, /* montage, filters, scales, polarity, clock */
    TL_CHANGE_PASSIVE = 1 << 7, /* beside others: the user did not ask for it, so save nothing */
} TlChange;

typedef enum {
    TL_COMPARE_NOTHING,
    TL_COMPARE_METHODS,
    TL_COMPARE_CLASSES,
} TlComparison;

/* Which explanations are shown. Side 1 differs from side 0 only in what is compared. */
typedef struct {
    TlComparison comparison;
    TlMethodKind kinds[2];
    int32_t classes[2]; /* -1: the likeliest on side 0, the next on side 1 */
    TlMethod settings;  /* its layer and rules serve whichever method takes them */
} TlChoice;

#define TL_N_PAGE_LENGTHS 14
extern const double tl_page_lengths_s[TL_N_PAGE_LENGTHS];

TlSelection *tl_selection_new(const TlRecording *recording);

const TlFocus *tl_selection_get_focus(TlSelection *self);
/* Brings every member within range. If the selected time is off the page, it is moved onto it. */
void tl_selection_set_focus(TlSelection *self, const TlFocus *focus);

/* The index of the page's length among tl_page_lengths_s. */
size_t tl_selection_get_zoom(TlSelection *self);
/* Keeps `anchor_s` where it is on screen. */
void tl_selection_set_zoom(TlSelection *self, int64_t zoom, double anchor_s);
void tl_selection_scroll_to(TlSelection *self, double from_s);
/* Selects what a click hit, and brings its time to the middle of the page if `centre` is set. */
void tl_selection_pick(TlSelection *self, const TlHit *hit, bool centre);
void tl_selection_pick_finding(TlSelection *self, const TlAnalysis *analysis,
                               const TlFinding *finding);

/* The stretch and channels that the user has dragged over, or NULL. Valid until it changes. */
const TlMark *tl_selection_get_range(TlSelection *self);
/* Copies it and cuts it to the recording. NULL, or one of no length, clears it. */
void tl_selection_set_range(TlSelection *self, const TlMark *range);
/* Copies the marks, which the traces and the overview then draw. */
void tl_selection_set_marks(TlSelection *self, const TlMark *marks, size_t n_marks);
/* Brings the start of a mark onto the page, and selects it and its first channel. */
void tl_selection_pick_mark(TlSelection *self, const TlMark *mark);
/* Sets the focus and all that follows it. Valid until the selection changes. */
void tl_selection_fill_scene(TlSelection *self, TlScene *scene);

const TlChoice *tl_selection_get_choice(TlSelection *self);
void tl_selection_set_choice(TlSelection *self, const TlChoice *choice);
size_t tl_selection_count_sides(TlSelection *self);
TlMethod tl_selection_get_method(TlSelection *self, size_t side);

bool tl_selection_get_notes_shown(TlSelection *self);
void tl_selection_set_notes_shown(TlSelection *self, bool shown);

/* `hit` is NULL when the pointer is over nothing; the time is then NaN and the readout empty. */
void tl_selection_hover(TlSelection *self, const TlHit *hit);
double tl_selection_get_hover_s(TlSelection *self);
const char *tl_selection_get_readout(TlSelection *self);

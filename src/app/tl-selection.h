/* The only link between views: each reads it and writes it, and none knows another. Signals:
 *
 *   changed (guint what)   TlChange bits
 *   hovered ()             the pointer's time or readout is new
 */
#pragma once

#include "tl-montage.h"
#include "tl-scene.h"

#define TL_TYPE_SELECTION (tl_selection_get_type())
G_DECLARE_FINAL_TYPE(TlSelection, tl_selection, TL, SELECTION, GObject)

typedef enum {
    TL_CHANGE_PAGE = 1 << 0,    /* visible time and rows */
    TL_CHANGE_PLACE = 1 << 1,   /* selected time, channels, band, component */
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

/* What dragging across the traces does. */
typedef enum {
    TL_TOOL_MOVE,
    TL_TOOL_MARK,
    TL_TOOL_CALIPERS,
} TlTool;

#define TL_N_PAGE_LENGTHS 16
extern const double tl_page_lengths_s[TL_N_PAGE_LENGTHS];

TlSelection *tl_selection_new(TlRecording *recording);

const TlFocus *tl_selection_get_focus(TlSelection *self);
/* Brings every member within range, and keeps the page's length. If the selected time is off the
 * page, it is moved onto it. */
void tl_selection_set_focus(TlSelection *self, const TlFocus *focus);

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

const TlDisplay *tl_selection_get_display(TlSelection *self);
/* Takes all but `px_per_mm`. `page_s`, unless it is 0, is the page's length wherever no speed gives
 * one. */
void tl_selection_set_display(TlSelection *self, const TlDisplay *display, double page_s);
/* The screen's scale and the width of the traces, from which a speed gives the page's length. */
void tl_selection_set_screen(TlSelection *self, double px_per_mm, double width_px);
double tl_selection_get_width_px(TlSelection *self);
double tl_selection_get_page_s(TlSelection *self);
/* These two keep `anchor_s` where it is on screen. The first gives up the speed; the second halves
 * or doubles it while it can, and else takes the next of tl_page_lengths_s. */
void tl_selection_set_page_s(TlSelection *self, double page_s, double anchor_s);
void tl_selection_zoom(TlSelection *self, bool longer, double anchor_s);

/* Valid until the setup is applied again; take a reference to keep it. */
TlMontage *tl_selection_get_montage(TlSelection *self);
/* Change it in place, and then apply it. */
TlMontageSetup *tl_selection_get_setup(TlSelection *self);
void tl_selection_apply_setup(TlSelection *self);
/* The selected trace, or -1 if none shows the selected channel. */
int64_t tl_selection_get_row(TlSelection *self);
/* Does nothing if there is no such row to go to. */
void tl_selection_move_row(TlSelection *self, size_t from_row, int64_t to_row);

TlTool tl_selection_get_tool(TlSelection *self);
void tl_selection_set_tool(TlSelection *self, TlTool tool);
void tl_selection_set_calipers(TlSelection *self, TlCalipers calipers);

const TlChoice *tl_selection_get_choice(TlSelection *self);
void tl_selection_set_choice(TlSelection *self, const TlChoice *choice);
size_t tl_selection_count_sides(TlSelection *self);
TlMethod tl_selection_get_method(TlSelection *self, size_t side);

/* An independent component, which there may not be. */
size_t tl_selection_get_component(TlSelection *self);
void tl_selection_set_component(TlSelection *self, size_t component);

bool tl_selection_get_notes_shown(TlSelection *self);
void tl_selection_set_notes_shown(TlSelection *self, bool shown);

/* `hit` is NULL when the pointer is over nothing; the time is then NaN and the readout empty. */
void tl_selection_hover(TlSelection *self, const TlHit *hit);
double tl_selection_get_hover_s(TlSelection *self);
const char *tl_selection_get_readout(TlSelection *self);

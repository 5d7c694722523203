/* The half of the selection that says how traces are shown: page length, scales and montage. */
#include "tl-selection-private.h"

#include <math.h>

#define MIN_PAGE_S 0.05
/* Of a page: a time beyond this is as good as off it. */
#define KEPT_SHARE 0.9

const double tl_page_lengths_s[TL_N_PAGE_LENGTHS] = {0.2, 0.5, 1,   2,   5,    10,   20,    30,
                                                     60,  120, 300, 600, 1800, 3600, 14400, 43200};

static double longest_page_s(const TlSelection *self)
{
    return MAX(self->recording->duration_s, 60);
}

/* `page_s` counts only where no speed sets the length. */
static void resize_page(TlSelection *self, double page_s, double anchor_s, guint what)
{
    TlFocus focus = self->focus;
    const double along = (anchor_s - focus.from_s) / self->page_s;
    const TlDisplay *display = &self->display;
    if (display->mm_per_s > 0 && self->width_px > 0)
        self->page_s = self->width_px / display->px_per_mm / display->mm_per_s;
    else
        self->page_s = CLAMP(page_s, MIN_PAGE_S, longest_page_s(self));
    focus.from_s = anchor_s - along * self->page_s;
    tl_selection_commit(self, &focus, what);
}

const TlDisplay *tl_selection_get_display(TlSelection *self)
{
    return &self->display;
}

void tl_selection_set_display(TlSelection *self, const TlDisplay *display, double page_s)
{
    const double anchor_s =
        display->mm_per_s != self->display.mm_per_s ? self->focus.time_s : self->focus.from_s;
    const double px_per_mm = self->display.px_per_mm;
    self->display = *display;
    self->display.px_per_mm = px_per_mm;
    resize_page(self, page_s > 0 ? page_s : self->page_s, anchor_s, TL_CHANGE_DISPLAY);
}

void tl_selection_set_screen(TlSelection *self, double px_per_mm, double width_px)
{
    if (px_per_mm == self->display.px_per_mm && width_px == self->width_px)
        return;
    self->display.px_per_mm = px_per_mm;
    self->width_px = width_px;
    /* The page keeps its start, unless it would then lose the selected time. */
    const TlFocus *focus = &self->focus;
    const double mm_per_s = self->display.mm_per_s;
    const bool loses = mm_per_s > 0 && width_px > 0 &&
                       focus->time_s > focus->from_s + KEPT_SHARE * width_px / px_per_mm / mm_per_s;
    resize_page(self, self->page_s, loses ? focus->time_s : focus->from_s,
                TL_CHANGE_DISPLAY | TL_CHANGE_PASSIVE);
}

double tl_selection_get_width_px(TlSelection *self)
{
    return self->width_px;
}

double tl_selection_get_page_s(TlSelection *self)
{
    return self->page_s;
}

void tl_selection_set_page_s(TlSelection *self, double page_s, double anchor_s)
{
    self->display.mm_per_s = 0;
    resize_page(self, page_s, anchor_s, TL_CHANGE_DISPLAY);
}

void tl_selection_zoom(TlSelection *self, bool longer, double anchor_s)
{
    const double mm_per_s = self->display.mm_per_s * (longer ? 0.5 : 2);
    if (mm_per_s >= TL_MIN_MM_PER_S && mm_per_s <= TL_MAX_MM_PER_S) {
        self->display.mm_per_s = mm_per_s;
        resize_page(self, self->page_s, anchor_s, TL_CHANGE_DISPLAY);
        return;
    }
    for (size_t i = 0; i < TL_N_PAGE_LENGTHS; i++) {
        const double page_s = tl_page_lengths_s[longer ? i : TL_N_PAGE_LENGTHS - 1 - i];
        if (longer ? page_s > 1.1 * self->page_s : page_s < self->page_s / 1.1) {
            tl_selection_set_page_s(self, page_s, anchor_s);
            return;
        }
    }
    if (longer)
        tl_selection_set_page_s(self, longest_page_s(self), anchor_s);
}

TlMontage *tl_selection_get_montage(TlSelection *self)
{
    return self->montage;
}

TlMontageSetup *tl_selection_get_setup(TlSelection *self)
{
    return self->setup;
}

int64_t tl_selection_get_row(TlSelection *self)
{
    return tl_montage_find(self->montage, self->focus.channel, self->focus.row);
}

void tl_selection_apply_setup(TlSelection *self)
{
    g_autoptr(TlMontage) old = self->montage;
    const int64_t old_row = tl_selection_get_row(self);
    self->montage = tl_montage_new(self->recording, self->setup);
    self->calipers = (TlCalipers){0};
    TlFocus focus = self->focus;
    const GArray *shown = self->montage->shown;
    for (guint i = 0; old_row >= 0 && i < shown->len; i++)
        if (g_array_index(shown, TlTrace, i).key == g_array_index(old->shown, TlTrace, old_row).key)
            focus.row = i;
    if (tl_montage_find(self->montage, focus.channel, focus.row) < 0) {
        focus.row = (size_t)CLAMP(old_row, 0, (int64_t)shown->len - 1);
        focus.channel = g_array_index(shown, TlTrace, focus.row).channel;
        focus.partner = -1;
    }
    tl_selection_commit(self, &focus, TL_CHANGE_DISPLAY);
}

void tl_selection_move_row(TlSelection *self, size_t from_row, int64_t to_row)
{
    if (to_row < 0 || to_row >= self->montage->shown->len || (size_t)to_row == from_row)
        return;
    tl_montage_move(self->montage, from_row, (size_t)to_row, self->setup);
    tl_selection_apply_setup(self);
}

TlTool tl_selection_get_tool(TlSelection *self)
{
    return self->tool;
}

void tl_selection_set_tool(TlSelection *self, TlTool tool)
{
    self->tool = tool;
    tl_selection_set_calipers(self, (TlCalipers){0});
}

void tl_selection_set_calipers(TlSelection *self, TlCalipers calipers)
{
    self->calipers = calipers;
    tl_selection_commit(self, &self->focus, TL_CHANGE_MARKS | TL_CHANGE_PASSIVE);
}

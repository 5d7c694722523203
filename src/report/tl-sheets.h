/* Lays text and plots down a run of pages. Lengths are pixels of 1/96 inch. */
#pragma once

#include "tl-chart.h"

#define TL_SHEET_MARGIN 56
#define TL_SHEET_TEXT_PX 12.5

typedef struct {
    double width;
    double height;
    GPtrArray *pages; /* recording surfaces */
    TlCanvas canvas;  /* of the last page */
    double y;
} TlSheets;

void tl_sheets_init(TlSheets *sheets, double width, double height);
void tl_sheets_clear(TlSheets *sheets);
void tl_sheets_turn(TlSheets *sheets);

/* The height that is left on this page. */
double tl_sheets_room(const TlSheets *sheets);
/* The next stretch of the page, or the top of a new one if it does not fit. */
TlRect tl_sheets_take(TlSheets *sheets, double height);

/* It goes to a new page unless `height_after` fits below it. */
void tl_sheets_heading(TlSheets *sheets, const char *text, double height_after);
/* Wrapped from `indent` on, and continued on new pages. Zero options give the body's text. */
void tl_sheets_text(TlSheets *sheets, double indent, TlText options, const char *text);
/* How high that would be. */
double tl_sheets_measure(TlSheets *sheets, double indent, TlText options, const char *text);
/* A name in the margin and its text beside it; nothing if that is NULL or empty. */
void tl_sheets_fact(TlSheets *sheets, const char *name, const char *text);
/* Small and dim, as under a plot. */
void tl_sheets_caption(TlSheets *sheets, const char *text);
/* Across the page, between its heading and its caption. */
void tl_sheets_chart(TlSheets *sheets, const char *title, const TlChart *chart,
                     const char *caption);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlSheets, tl_sheets_clear)

/* The axes, legends and marks that charts share. */
#pragma once

#include "tl-chart.h"

/* The room that an axis takes, its title included. */
#define TL_X_AXIS_DEPTH 38
#define TL_Y_AXIS_DEPTH 50

typedef struct {
    const char *title;
    double low;
    double high;
    bool whole; /* ticks fall on whole numbers */
} TlChartAxis;

/* Widens the axis to round numbers, and gives it a length if it has none. */
void tl_chart_axis_round(TlChartAxis *axis);
double tl_chart_x(const TlChartAxis *axis, TlRect area, double value);
double tl_chart_y(const TlChartAxis *axis, TlRect area, double value);
/* Grid lines within `area`, and labels outside it. */
void tl_chart_draw_axis(TlCanvas *canvas, const TlChartAxis *axis, TlRect area, bool vertical);

TlColor tl_look_color(TlLook look, const TlPlotStyle *style);
/* Strokes the current path. */
void tl_look_stroke(TlCanvas *canvas, TlLook look);
void tl_look_mark(TlCanvas *canvas, TlLook look, double x, double y);

typedef enum {
    TL_KEY_LINE,
    TL_KEY_MARK,
    TL_KEY_BAR,
} TlKeyKind;

/* Lays keys out from left to right, in as many lines as they need. */
typedef struct {
    TlRect bounds;
    double x;      /* of the next key, within the bounds */
    double height; /* taken so far */
} TlLegend;

/* Adds nothing for a NULL `name`. */
void tl_legend_add(TlLegend *legend, TlCanvas *canvas, TlKeyKind kind, TlLook look,
                   const char *name);

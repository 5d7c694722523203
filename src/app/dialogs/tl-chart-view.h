/* Shows a chart, in the current light or dark style and with its words for a screen reader. */
#pragma once

#include "tl-chart.h"

#include <gtk/gtk.h>

/* Takes over `chart`. `title` is its accessible label. */
GtkWidget *tl_chart_view_new(const char *title, TlChart *chart);
/* Takes over another in its place. */
void tl_chart_view_set_chart(GtkWidget *view, TlChart *chart);

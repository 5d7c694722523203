/* What the Cohort page's tabs are laid out with. All texts are plain. */
#pragma once

#include "tl-chart.h"
#include "tl-widgets.h"

/* Gives the class ui/cohort/NAME.ui. */
void tl_class_use_cohort_template(void *klass, const char *name);
/* Loads the page's style sheet, once. */
void tl_panels_ensure_style(void);

/* A tab that scrolls, and the box to fill it by. `subtitle` may be NULL. */
GtkWidget *tl_tab_new(const char *title, const char *subtitle, GtkBox **content);
void tl_tab_add_warning(GtkBox *content, const char *text);
/* Appends a row whose panels share its width evenly and take up spare height. */
GtkBox *tl_tab_add_row(GtkBox *content);

/* Appends a framed box under a title. Either text may be NULL. */
GtkBox *tl_panel_add(GtkBox *parent, const char *title, const char *note);
/* The same around a chart, which it takes over. */
GtkBox *tl_panel_add_chart(GtkBox *parent, const char *title, const char *note, TlChart *chart);

/* One line that ends in an ellipsis if it must; `style` is CSS classes between spaces. */
GtkWidget *tl_line_new(const char *text, const char *style, float align);

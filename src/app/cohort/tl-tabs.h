/* The tabs that only show what they are given. Each is made anew when that changes. */
#pragma once

#include "tl-chart.h"
#include "tl-dataset.h"

#include <gtk/gtk.h>

/* Who is in the cohort, and what cannot be used. */
GtkWidget *tl_cohort_tab_new(const TlDataset *dataset);

/* Activated with the place of a recipe in the comparison, as a uint32. */
#define TL_ACTION_SHOW_RECIPE "cohort.show-recipe"

/* `comparison` is from tl_comparison_run() on `cohort`. */
GtkWidget *tl_comparison_tab_new(JsonObject *comparison, const TlCohort *cohort);

/* `result` is from tl_study_run() on `cohort`. */
typedef GtkWidget *(*TlResultTabFunc)(JsonObject *result, const TlCohort *cohort);

GtkWidget *tl_figures_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_folds_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_people_tab_new(JsonObject *result, const TlCohort *cohort);
/* These need the result's "audit", "channels" and "relevance". */
GtkWidget *tl_audit_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_channels_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_relevance_tab_new(JsonObject *result, const TlCohort *cohort);
/* From the relevance's "classes"; NULL if they have no bands. */
TlChart *tl_relevance_bands_chart(JsonArray *classes, const TlCohort *cohort);

/* The tabs that only show what they are given. Each is made anew when that changes. */
#pragma once

#include "tl-dataset.h"

#include <gtk/gtk.h>

/* Who is in the cohort, and what cannot be used. */
GtkWidget *tl_cohort_tab_new(const TlDataset *dataset);

/* `result` is from tl_study_run() on `cohort`. */
typedef GtkWidget *(*TlResultTabFunc)(JsonObject *result, const TlCohort *cohort);

GtkWidget *tl_figures_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_folds_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_people_tab_new(JsonObject *result, const TlCohort *cohort);
/* These need the result's "audit", "channels" and "relevance". */
GtkWidget *tl_audit_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_channels_tab_new(JsonObject *result, const TlCohort *cohort);
GtkWidget *tl_relevance_tab_new(JsonObject *result, const TlCohort *cohort);

/* Reads figures from a study's result, and words them. */
#pragma once

#include "tl-metrics.h"
#include "tl-notice.h"
#include "tl-row-chart.h"
#include "tl-split.h"

/* These are lenient: NULL, NaN or "" for what is absent. */
JsonObject *tl_result_child(JsonObject *object, const char *key);
JsonArray *tl_result_list(JsonObject *object, const char *key);
double tl_result_number(JsonObject *object, const char *key);
const char *tl_result_string(JsonObject *object, const char *key);

TlSplitKind tl_result_split(JsonObject *result);
/* `level` holds the figures for people, segments or blocks. */
TlEstimate tl_result_estimate(JsonObject *level, TlMetric metric);

/* "83.3%", or "0.91" for AUC. */
char *tl_result_value_text(TlMetric metric, double value);
/* "75–90%"; empty without an interval. */
char *tl_result_interval_text(TlMetric metric, TlEstimate estimate);
/* "By person · 5 folds · seed 0", and the same after the recipe's name. */
char *tl_result_protocol(JsonObject *result);
char *tl_result_provenance(JsonObject *result);
/* The warning that goes with a split by segment. */
const char *tl_result_optimism(void);

/* What a control of the audit shows, in plain words, and how much that should worry. */
char *tl_result_read_control(const char *control, JsonObject *outcome, TlNoticeLevel *level);

/* Mean relevance by class in held-out people: on the scalp, by pair and by band. */
#include "tl-tabs.h"

#include "tl-model-info.h"
#include "tl-panels.h"
#include "tl-result-text.h"
#include "tl-scalp-chart.h"

#include <math.h>

#define N_PAIRS_SHOWN 5
#define HEADS_IN_A_ROW 3

/* A row of `size` percentages for each class; `values` is NULL unless every class has them. */
typedef struct {
    double *values;
    size_t size;
    size_t n_classes;
} Shares;

static void shares_clear(Shares *shares)
{
    g_free(shares->values);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shares, shares_clear)

static Shares shares_of(JsonArray *classes, const char *key, size_t size)
{
    const size_t n_classes = tl_json_length(classes);
    g_autofree double *values = g_new0(double, n_classes *size);
    for (size_t k = 0; k < n_classes; k++) {
        size_t count = 0;
        g_autofree double *own =
            tl_json_dup_numbers(tl_json_object_at(classes, k), key, &count, NULL);
        if (count != size)
            return (Shares){0};
        for (size_t i = 0; i < size; i++)
            values[k * size + i] = 100 * own[i];
    }
    return (Shares){g_steal_pointer(&values), size, n_classes};
}

/* The largest size, among the classes, of one channel, pair or band. */
static double strength(const Shares *shares, size_t index)
{
    double most = 0;
    for (size_t k = 0; k < shares->n_classes; k++)
        most = fmax(most, fabs(shares->values[k * shares->size + index]));
    return most;
}

static void add_bars(TlChart *chart, const char *name, const Shares *shares, size_t index)
{
    double values[TL_MAX_CLASSES];
    for (size_t k = 0; k < shares->n_classes; k++)
        values[k] = shares->values[k * shares->size + index];
    tl_row_chart_add_bars(chart, name, values);
}

static void add_heads(GtkBox *content, JsonArray *classes, const char *const *labels,
                      const Shares *channels, const Shares *pairs)
{
    double limit = 0;
    for (size_t i = 0; i < channels->size; i++)
        limit = fmax(limit, strength(channels, i));
    GtkBox *row = NULL;
    for (size_t k = 0; k < channels->n_classes; k++) {
        JsonObject *item = tl_json_object_at(classes, k);
        const size_t n_people = (size_t)tl_result_number(item, "people");
        g_autofree char *title =
            g_strdup_printf(ngettext("%s, in %zu person", "%s, in %zu people", n_people),
                            tl_result_string(item, "name"), n_people);
        if (k % HEADS_IN_A_ROW == 0)
            row = tl_tab_add_row(content);
        tl_panel_add_chart(
            row, title,
            pairs->values != NULL ? _("Lines join the pairs that speak most for it.") : NULL,
            tl_scalp_chart_new(labels, channels->values + k * channels->size,
                               pairs->values != NULL ? pairs->values + k * pairs->size : NULL,
                               limit, _("Share of relevance (%)")));
    }
}

static TlChart *new_bars(const TlCohort *cohort)
{
    return tl_row_chart_new_bars(_("Share of relevance (%)"), (const char *const *)cohort->classes,
                                 false);
}

static TlChart *pairs_chart(const TlCohort *cohort, const Shares *pairs, const char *const *labels,
                            size_t n_channels)
{
    TlChart *chart = new_bars(cohort);
    g_autofree double *left = g_new0(double, pairs->size);
    for (size_t i = 0; i < pairs->size; i++)
        left[i] = i / n_channels < i % n_channels ? strength(pairs, i) : 0;
    for (size_t shown = 0; shown < N_PAIRS_SHOWN; shown++) {
        const size_t best = tl_likeliest(left, pairs->size);
        if (left[best] == 0)
            break;
        left[best] = 0;
        g_autofree char *name =
            g_strconcat(labels[best / n_channels], "–", labels[best % n_channels], NULL);
        add_bars(chart, name, pairs, best);
    }
    return chart;
}

TlChart *tl_relevance_bands_chart(JsonArray *classes, const TlCohort *cohort)
{
    g_auto(Shares) bands = shares_of(classes, "bands", TL_N_BANDS);
    if (bands.values == NULL)
        return NULL;
    TlChart *chart = new_bars(cohort);
    for (TlBand band = 0; band < TL_N_BANDS; band++) {
        /* The model does not read it. A bar of zero would say that it looked and found nothing. */
        if (strength(&bands, (size_t)band) == 0)
            continue;
        g_autofree char *name =
            isfinite(tl_band_high_hz(band))
                ? g_strdup_printf(_("%s, %g–%g Hz"), tl_band_title(band), tl_band_low_hz(band),
                                  tl_band_high_hz(band))
                : g_strdup_printf(_("%s, from %g Hz"), tl_band_title(band), tl_band_low_hz(band));
        add_bars(chart, name, &bands, (size_t)band);
    }
    return chart;
}

GtkWidget *tl_relevance_tab_new(JsonObject *result, const TlCohort *cohort)
{
    JsonObject *relevance = tl_result_child(result, "relevance");
    JsonArray *classes = tl_result_list(relevance, "classes");
    g_auto(GStrv) names = tl_json_dup_strings(relevance, "channels", NULL);
    const char *const *labels = (const char *const *)names;
    const size_t n_channels = g_strv_length(names);
    g_auto(Shares) channels = shares_of(classes, "channels", n_channels);
    g_auto(Shares) pairs = shares_of(classes, "pairs", n_channels * n_channels);

    TlMethod method = {0};
    tl_method_init(&method, tl_result_string(relevance, "method"), NULL, NULL, NULL);
    g_autofree char *subtitle = g_strdup_printf(
        _("%s · %s for each person’s true class, by models that had not seen them. Above zero "
          "speaks for the class. It describes the model, not the brain."),
        tl_result_string(result, "recipe"), tl_method_title(method.kind));
    GtkBox *content;
    GtkWidget *tab = tl_tab_new(_("What the model went by"), subtitle, &content);
    if (channels.values != NULL)
        add_heads(content, classes, labels, &channels, &pairs);
    else
        gtk_box_append(content, tl_notice_new(TL_NOTICE_HINT, _("In this model, relevance cannot "
                                                                "be told apart by channel.")));
    TlChart *bands = tl_relevance_bands_chart(classes, cohort);
    if (pairs.values == NULL && bands == NULL)
        return tab;
    GtkBox *row = tl_tab_add_row(content);
    if (pairs.values != NULL)
        tl_panel_add_chart(row, _("The strongest pairs"), NULL,
                           pairs_chart(cohort, &pairs, labels, n_channels));
    if (bands != NULL)
        tl_panel_add_chart(row, _("By band"), NULL, bands);
    return tab;
}

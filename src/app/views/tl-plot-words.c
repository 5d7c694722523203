/* The overview gives the result, the scalp its extremes, and the others where they stand and the
 * findings there. */
#include "tl-plot-words.h"

#include "tl-scalp-view.h"
#include "tl-ticks.h"
#include "tl-wording.h"

static void say(GString *text, const char *phrase)
{
    g_string_append_printf(text, "%s%s.", text->len > 0 ? " " : "", phrase);
}

static void say_taking(GString *text, char *phrase)
{
    say(text, phrase);
    g_free(phrase);
}

static void say_findings(GString *text, const TlScene *scene, double from_s, double to_s)
{
    for (size_t i = 0; i < scene->summary->n_findings; i++) {
        const TlFinding *finding = &scene->summary->findings[i];
        const TlSegment *segment = &scene->analysis->plan->segments[finding->segment];
        if (segment->end_s <= from_s || segment->start_s >= to_s)
            continue;
        g_autofree char *place = tl_finding_place(finding, scene->analysis, scene->recording);
        g_autofree char *detail = tl_wording_finding_detail(finding);
        g_autofree char *relevance = tl_format_number(finding->relevance, 2);
        say_taking(text, g_strdup_printf(_("%s, %s, relevance %s"), place, detail, relevance));
    }
}

static void say_extreme_channels(GString *text, const TlScene *scene)
{
    const TlAttribution *segment = tl_scene_attribution(scene, tl_scene_segment(scene));
    const bool whole = scene->focus.whole_recording;
    if ((scene->summary->resolves & TL_RESOLVES_CHANNELS) == 0 || (!whole && segment == NULL))
        return;
    char *const *labels = scene->analysis->model->recipe->channels;
    for (int32_t sign = 1; sign >= -1; sign -= 2) {
        size_t best = 0;
        double extreme = 0;
        for (size_t i = 0; labels[i] != NULL; i++) {
            const double value = whole ? scene->summary->channels[i] : segment->channels[i];
            if (i == 0 || sign * value > sign * extreme) {
                best = i;
                extreme = value;
            }
        }
        g_autofree char *value = tl_format_number(extreme, 2);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, sign > 0 ? _("Highest: %s (%s).") : _("Lowest: %s (%s)."),
                               labels[best], value);
    }
}

char *tl_plot_words(TlPlotView *view, const TlScene *scene)
{
    const TlAcross across = TL_PLOT_VIEW_GET_CLASS(view)->across;
    const int64_t segment = tl_scene_segment(scene);
    GString *text = g_string_new(NULL);
    TlSegment shown = {.start_s = scene->focus.from_s,
                       .end_s = MIN(scene->focus.to_s, scene->recording->duration_s)};
    if (across == TL_ACROSS_RECORDING || (TL_IS_SCALP_VIEW(view) && scene->focus.whole_recording))
        shown = (TlSegment){.end_s = scene->recording->duration_s};
    else if (across == TL_ACROSS_OTHER && segment >= 0)
        shown = scene->analysis->plan->segments[segment];
    say_taking(text, tl_format_time_range(shown.start_s, shown.end_s));
    if (across == TL_ACROSS_PAGE)
        say(text, scene->recording->channels[scene->focus.channel].label);

    if (across == TL_ACROSS_RECORDING && scene->analysis != NULL) {
        const TlResult result = tl_analysis_result(scene->analysis);
        if (result.n_done == scene->analysis->plan->n_segments)
            say_taking(text, tl_wording_headline(scene->analysis, &result));
        say_taking(text, tl_wording_tally(scene->analysis, &result));
    } else if (scene->analysis != NULL && tl_scene_has_heat(scene)) {
        say_taking(text,
                   tl_explanation_title(scene->analysis->model, scene->explanation->method.kind,
                                        scene->explanation->class_index));
        if (TL_IS_SCALP_VIEW(view))
            say_extreme_channels(text, scene);
        say_findings(text, scene, shown.start_s, shown.end_s);
    }
    return g_string_free(text, FALSE);
}

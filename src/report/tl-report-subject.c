/* Rebuilds from a session what its window shows, and keeps identity out of free text. */
#include "tl-report-parts.h"

#include "tl-edf-header.h"
#include "tl-wording.h"

/* The one on show if it is complete; else the nearest that is, by class and then by method. */
static const TlExplanation *choose_explanation(const TlAnalysis *analysis, JsonObject *view)
{
    const int64_t chosen = tl_json_get_integer(view, "class", -1, -1, TL_MAX_CLASSES, NULL);
    const size_t class_index = chosen >= 0 && (size_t)chosen < analysis->model->n_classes
                                   ? (size_t)chosen
                                   : tl_analysis_result(analysis).class_index;
    const char *method = tl_json_get_string(view, "method", "lrp", NULL);
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(analysis);
    const TlExplanation *best = NULL;
    int32_t best_score = -1;
    for (guint i = 0; i < explanations->len; i++) {
        const TlExplanation *one = explanations->pdata[i];
        const int32_t score =
            8 * (one->class_index == class_index) +
            4 * g_str_equal(tl_method_name(one->method.kind), method) +
            g_str_equal(one->method.layer, tl_json_get_string(view, "layer", "", NULL)) +
            g_str_equal(one->method.rules, tl_json_get_string(view, "rules", "", NULL));
        if (score > best_score && tl_explanation_n_done(one) == one->n_segments) {
            best = one;
            best_score = score;
        }
    }
    return best;
}

static void hide(TlReportSubject *subject, const char *words)
{
    GRegex *pattern = tl_edf_identity_pattern(&(TlRecording){.patient = (char *)words});
    if (pattern != NULL)
        g_ptr_array_add(subject->identities, pattern);
}

static void hide_whole(TlReportSubject *subject, const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *escaped = g_regex_escape_string(valid, -1);
    g_autofree char *text = g_strdup_printf("(?<![\\p{L}\\p{N}])%s(?![\\p{L}\\p{N}])", escaped);
    GRegex *pattern = *name != '\0' ? g_regex_new(text, G_REGEX_CASELESS, 0, NULL) : NULL;
    if (pattern != NULL)
        g_ptr_array_add(subject->identities, pattern);
}

static void find_identities(TlReportSubject *subject, const TlRecording *recording)
{
    g_autofree char *stem = g_filename_display_basename(recording->path);
    hide_whole(subject, recording->path);
    hide_whole(subject, stem);
    if (strrchr(stem, '.') != NULL)
        *strrchr(stem, '.') = '\0';
    hide_whole(subject, stem);
    hide_whole(subject, subject->session->name);
    hide(subject, subject->session->patient);
    hide(subject, recording->patient);
}

void tl_report_subject_init(TlReportSubject *subject, const TlSession *session,
                            const TlRecording *recording, const TlAnalysis *analysis,
                            bool anonymous)
{
    JsonObject *view = session->view_state;
    *subject = (TlReportSubject){.session = session,
                                 .setup = tl_montage_setup_new(),
                                 .anonymous = anonymous,
                                 .identities =
                                     g_ptr_array_new_with_free_func((GDestroyNotify)g_regex_unref)};
    if (anonymous)
        find_identities(subject, recording);
    tl_montage_setup_read(subject->setup, tl_json_get_object(view, "montage", NULL));
    subject->montage = tl_montage_new(recording, subject->setup);

    const GPtrArray *annotations = session->remarks->annotations;
    subject->marks = tl_marks_new();
    for (guint i = 0; i < annotations->len; i++) {
        const TlAnnotation *annotation = annotations->pdata[i];
        g_autofree char *text = tl_report_clean_text(subject, annotation->text);
        g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(int32_t));
        tl_annotation_find_channels(annotation, recording, channels);
        tl_marks_add(subject->marks,
                     &(TlMark){annotation->onset_s, annotation->onset_s + annotation->duration_s,
                               (void *)channels->data, channels->len, text, annotation->artefact});
    }

    TlScene *scene = &subject->scene;
    *scene =
        (TlScene){recording,
                  analysis != NULL && tl_analysis_result(analysis).n_done > 0 ? analysis : NULL,
                  .focus = {.time_s = -1,
                            .channel = -1,
                            .partner = -1,
                            .band = TL_BAND_NONE,
                            .opacity = 0.9,
                            .whole_recording = true},
                  .marks = (void *)subject->marks->data,
                  .n_marks = subject->marks->len,
                  .montage = subject->montage,
                  .display = tl_display_usual()};
    if (scene->analysis != NULL)
        scene->explanation = choose_explanation(analysis, view);
    if (scene->explanation != NULL)
        scene->summary = subject->summary = tl_summary_new(analysis, scene->explanation);
    tl_display_read(&scene->display, tl_json_get_object(view, "display", NULL));
    /* An excerpt's rows are too close for the screen's sensitivity; its scale bar gives its own. */
    scene->display = (TlDisplay){scene->display.filters, .negative_up = scene->display.negative_up};
}

void tl_report_subject_clear(TlReportSubject *subject)
{
    tl_montage_setup_free(subject->setup);
    tl_montage_unref(subject->montage);
    g_clear_pointer(&subject->summary, tl_summary_free);
    g_array_unref(subject->marks);
    g_ptr_array_unref(subject->identities);
}

char *tl_report_clean_text(const TlReportSubject *subject, const char *text)
{
    char *clean = g_utf8_make_valid(text, -1);
    for (guint i = 0; i < subject->identities->len; i++) {
        g_autofree char *before = clean;
        clean = g_regex_replace_literal(subject->identities->pdata[i], before, -1, 0, "X", 0, NULL);
        if (clean == NULL)
            return g_strdup("X");
    }
    return clean;
}

char *tl_report_describe_finding(const TlReportSubject *subject, size_t rank)
{
    const TlScene *scene = &subject->scene;
    const TlFinding *finding = &scene->summary->findings[rank];
    g_autofree char *place = tl_finding_place(finding, scene->analysis, scene->recording);
    g_autofree char *detail = tl_wording_finding_detail(finding);
    const char *opinion = tl_opinion_title(tl_remarks_get_opinion(
        subject->session->remarks, scene->analysis, scene->explanation, finding));
    return g_strjoin(" · ", place, detail, opinion, NULL);
}

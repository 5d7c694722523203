/* Holds on to an explanation and what it takes to compute it again. */
#include "tl-subject.h"

TlSubject tl_subject_copy(const TlSubject *subject)
{
    tl_recording_ref(subject->recording);
    if (subject->analysis != NULL)
        tl_analysis_ref(subject->analysis);
    if (subject->model != NULL)
        tl_model_ref(subject->model);
    return *subject;
}

void tl_subject_clear(TlSubject *subject)
{
    g_clear_pointer(&subject->recording, tl_recording_unref);
    g_clear_pointer(&subject->analysis, tl_analysis_unref);
    g_clear_pointer(&subject->model, tl_model_unref);
}

bool tl_subject_find_model(TlSubject *subject, GError **error)
{
    if (subject->model == NULL)
        subject->model = tl_model_find(subject->analysis->model, error);
    return subject->model != NULL;
}

char *tl_subject_title(const TlSubject *subject)
{
    const TlExplanation *explanation = subject->explanation;
    g_autofree char *class_title =
        tl_model_info_class_title(subject->analysis->model, explanation->class_index);
    /* Translators: a method and a class, as in "LRP for ADHD-like pattern". */
    return g_strdup_printf(_("%s for %s"), tl_method_title(explanation->method.kind), class_title);
}

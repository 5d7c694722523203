/* What a reviewer marks on a recording. An annotation is a value with no identity beyond its
 * content, so editing one replaces it, and the work of two editors merges as sets do. */
#pragma once

#include "tl-exclusions.h"

#define TL_MAX_ANNOTATIONS 50000

/* Counted and immutable. */
typedef struct {
    double onset_s;
    double duration_s; /* 0 for a moment */
    char *text;        /* UTF-8; may be "" and may hold line breaks */
    GStrv channels;    /* the recording's labels; empty for all channels */
    bool artefact;     /* to be left out of analyses */
} TlAnnotation;

/* Times are rounded to microseconds and the text is trimmed. `channels` may be NULL. */
TlAnnotation *tl_annotation_new(double onset_s, double duration_s, const char *text,
                                const char *const *channels, bool artefact);
TlAnnotation *tl_annotation_ref(const TlAnnotation *annotation);
void tl_annotation_unref(TlAnnotation *annotation);
/* By time, then by the rest; 0 only for equal ones. */
int tl_annotation_compare(const TlAnnotation *a, const TlAnnotation *b);

bool tl_annotation_covers(const TlAnnotation *annotation, const char *label);
/* "Blink", "Artefact: chewing" or, without a text, "Artefact" or "Annotation". */
char *tl_annotation_title(const TlAnnotation *annotation);
/* Appends, as int32_t, the recording's indices of its channels: none if it is on all of them. */
void tl_annotation_find_channels(const TlAnnotation *annotation, const TlRecording *recording,
                                 GArray *indices);
/* "Fp1, Fp2" or, translated, "All channels". */
char *tl_annotation_place(const TlAnnotation *annotation);

/* A set is a GPtrArray of TlAnnotation in order, without repeats, and is never changed once made.
 */
GPtrArray *tl_annotations_new(void);
/* Makes a set of a list that was begun with tl_annotations_new() and filled in any order. */
void tl_annotations_settle(GPtrArray *list);
GPtrArray *tl_annotations_union(const GPtrArray *a, const GPtrArray *b);
/* Those of `a` that are not in `b`. */
GPtrArray *tl_annotations_difference(const GPtrArray *a, const GPtrArray *b);
/* `set` without `removed` and with `added`, either of which may be NULL. */
GPtrArray *tl_annotations_replace(const GPtrArray *set, const TlAnnotation *removed,
                                  const TlAnnotation *added);

/* The artefacts as TlExclusion, for tl_analysis_prepare_excluding(). */
GArray *tl_annotations_exclusions(const GPtrArray *set, const TlRecording *recording);
/* A list of {onset_s, duration_s, text, channels, artefact}. */
JsonArray *tl_annotations_to_json(const GPtrArray *set);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlAnnotation, tl_annotation_unref)

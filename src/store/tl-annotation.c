/* Annotations as values, and ordered sets of them. */
#include "tl-annotation.h"

#include "tl-limits.h"
#include "tl-text.h"

#include <math.h>

/* What is rounded so survives being written with six decimals and read back. */
static double settle_time(double time_s)
{
    return time_s > 0 ? round(MIN(time_s, TL_MAX_TIME_S) * 1e6) / 1e6 : 0;
}

/* Other control characters than newline and tab have a meaning in EDF+, or make a table binary. */
static char *settle_text(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GString) settled = g_string_new(valid);
    g_string_replace(settled, "\r\n", "\n", 0);
    for (char *at = settled->str; *at != '\0'; at++)
        if (g_ascii_iscntrl(*at) && *at != '\n' && *at != '\t')
            *at = *at == '\r' ? '\n' : ' ';
    return g_strdup(tl_text_trim(settled->str));
}

TlAnnotation *tl_annotation_new(double onset_s, double duration_s, const char *text,
                                const char *const *channels, bool artefact)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    for (size_t i = 0; channels != NULL && channels[i] != NULL; i++) {
        g_autofree char *label = g_strdelimit(settle_text(channels[i]), "\n", ' ');
        if (*label != '\0' && !g_ptr_array_find_with_equal_func(labels, label, g_str_equal, NULL))
            g_ptr_array_add(labels, g_steal_pointer(&label));
    }
    g_ptr_array_add(labels, NULL);
    TlAnnotation *annotation = g_atomic_rc_box_new(TlAnnotation);
    *annotation = (TlAnnotation){settle_time(onset_s), settle_time(duration_s), settle_text(text),
                                 (GStrv)g_ptr_array_steal(labels, NULL), artefact};
    return annotation;
}

TlAnnotation *tl_annotation_ref(const TlAnnotation *annotation)
{
    return g_atomic_rc_box_acquire((TlAnnotation *)annotation);
}

static void clear_annotation(void *data)
{
    TlAnnotation *annotation = data;
    g_free(annotation->text);
    g_strfreev(annotation->channels);
}

void tl_annotation_unref(TlAnnotation *annotation)
{
    g_atomic_rc_box_release_full(annotation, clear_annotation);
}

int tl_annotation_compare(const TlAnnotation *a, const TlAnnotation *b)
{
    if (a->onset_s != b->onset_s)
        return a->onset_s < b->onset_s ? -1 : 1;
    if (a->duration_s != b->duration_s)
        return a->duration_s < b->duration_s ? -1 : 1;
    int order = a->artefact != b->artefact ? a->artefact - b->artefact : strcmp(a->text, b->text);
    for (size_t i = 0; order == 0 && (a->channels[i] != NULL || b->channels[i] != NULL); i++)
        order = g_strcmp0(a->channels[i], b->channels[i]);
    return order;
}

bool tl_annotation_covers(const TlAnnotation *annotation, const char *label)
{
    return annotation->channels[0] == NULL ||
           g_strv_contains((const char *const *)annotation->channels, label);
}

char *tl_annotation_title(const TlAnnotation *annotation)
{
    if (*annotation->text == '\0')
        return g_strdup(annotation->artefact ? _("Artefact") : _("Annotation"));
    return annotation->artefact ? g_strdup_printf(_("Artefact: %s"), annotation->text)
                                : g_strdup(annotation->text);
}

void tl_annotation_find_channels(const TlAnnotation *annotation, const TlRecording *recording,
                                 GArray *indices)
{
    for (int32_t c = 0; annotation->channels[0] != NULL && (size_t)c < recording->n_channels; c++)
        if (tl_annotation_covers(annotation, recording->channels[c].label))
            g_array_append_val(indices, c);
}

char *tl_annotation_place(const TlAnnotation *annotation)
{
    return annotation->channels[0] != NULL ? g_strjoinv(", ", annotation->channels)
                                           : g_strdup(_("All channels"));
}

GPtrArray *tl_annotations_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)tl_annotation_unref);
}

static int compare_items(const void *a, const void *b)
{
    return tl_annotation_compare(*(TlAnnotation *const *)a, *(TlAnnotation *const *)b);
}

void tl_annotations_settle(GPtrArray *list)
{
    g_ptr_array_sort(list, compare_items);
    /* Repeats are swapped to the end, where shortening the list releases them. */
    guint n_kept = 0;
    for (guint i = 0; i < list->len; i++) {
        void *item = list->pdata[i];
        if (n_kept > 0 && tl_annotation_compare(list->pdata[n_kept - 1], item) == 0)
            continue;
        list->pdata[i] = list->pdata[n_kept];
        list->pdata[n_kept++] = item;
    }
    g_ptr_array_set_size(list, (gint)n_kept);
}

static GPtrArray *merge(const GPtrArray *a, const GPtrArray *b, bool with_b)
{
    GPtrArray *merged = tl_annotations_new();
    for (guint i = 0, j = 0; i < a->len || j < b->len;) {
        int order = i < a->len ? -1 : 1;
        if (i < a->len && j < b->len)
            order = tl_annotation_compare(a->pdata[i], b->pdata[j]);
        if (order < 0 || with_b)
            g_ptr_array_add(merged, tl_annotation_ref(order <= 0 ? a->pdata[i] : b->pdata[j]));
        i += order <= 0;
        j += order >= 0;
    }
    return merged;
}

GPtrArray *tl_annotations_union(const GPtrArray *a, const GPtrArray *b)
{
    return merge(a, b, true);
}

GPtrArray *tl_annotations_difference(const GPtrArray *a, const GPtrArray *b)
{
    return merge(a, b, false);
}

GPtrArray *tl_annotations_replace(const GPtrArray *set, const TlAnnotation *removed,
                                  const TlAnnotation *added)
{
    const GPtrArray only_removed = {(void **)&removed, removed != NULL};
    const GPtrArray only_added = {(void **)&added, added != NULL};
    g_autoptr(GPtrArray) rest = tl_annotations_difference(set, &only_removed);
    return tl_annotations_union(rest, &only_added);
}

GArray *tl_annotations_exclusions(const GPtrArray *set, const TlRecording *recording)
{
    GArray *exclusions = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(int32_t));
    for (guint i = 0; i < set->len; i++) {
        const TlAnnotation *annotation = set->pdata[i];
        if (!annotation->artefact)
            continue;
        tl_annotation_find_channels(annotation, recording, g_array_set_size(channels, 0));
        for (guint k = 0; k < MAX(channels->len, 1); k++) {
            const TlExclusion exclusion = {
                annotation->onset_s, annotation->onset_s + annotation->duration_s,
                channels->len > 0 ? g_array_index(channels, int32_t, k) : -1};
            g_array_append_val(exclusions, exclusion);
        }
    }
    return exclusions;
}

JsonArray *tl_annotations_to_json(const GPtrArray *set)
{
    JsonArray *list = json_array_new();
    for (guint i = 0; i < set->len; i++) {
        const TlAnnotation *annotation = set->pdata[i];
        JsonObject *item = tl_json_append_object(list);
        tl_json_set_number(item, "onset_s", annotation->onset_s);
        tl_json_set_number(item, "duration_s", annotation->duration_s);
        tl_json_set_string(item, "text", annotation->text);
        tl_json_set_strings(item, "channels", (const char *const *)annotation->channels);
        json_object_set_boolean_member(item, "artefact", annotation->artefact);
    }
    return list;
}

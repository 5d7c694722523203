/* Writes annotations as a table, and words them as EDF+ events. */
#include "tl-annotation-files.h"
#include "tl-csv.h"
#include "tl-edf-header.h"
#include "tl-output-file.h"
#include "tl-text.h"

static void append_time(GString *table, double time_s)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.6f", time_s);
    size_t length = strlen(text);
    while (text[length - 1] == '0')
        length--;
    g_string_append_len(table, text, (gssize)(length - (text[length - 1] == '.')));
    g_string_append_c(table, ',');
}

/* Reading takes one apostrophe off a formula, so a text that has its own gets another. */
static void append_text(GString *table, const char *text)
{
    const bool guarded = *text == '\'' && tl_text_matches(text, "^'+[-=+@]");
    g_autofree char *cell = g_strconcat(guarded ? "'" : "", text, NULL);
    tl_csv_append_text(table, cell);
    g_string_append_c(table, ',');
}

bool tl_annotations_write_csv(const GPtrArray *set, const TlRecording *recording, const char *path,
                              GError **error)
{
    if (!tl_recording_check_output(recording, path, error))
        return false;
    g_autoptr(GString) table =
        g_string_new(TL_CSV_BYTE_ORDER_MARK "onset_s,duration_s,text,channels,artefact\n");
    for (guint i = 0; i < set->len; i++) {
        const TlAnnotation *annotation = set->pdata[i];
        g_autofree char *channels = g_strjoinv(", ", annotation->channels);
        append_time(table, annotation->onset_s);
        append_time(table, annotation->duration_s);
        append_text(table, annotation->text);
        append_text(table, channels);
        g_string_append(table, annotation->artefact ? "yes\n" : "no\n");
    }
    return tl_write_file(path, table->str, table->len, error);
}

static void clear_event(void *event)
{
    g_free(((TlEvent *)event)->text);
}

/* MNE leaves out what is annotated "BAD...". Programs read the words, so they are not translated.
 */
static char *word_event(const TlAnnotation *annotation, const GRegex *identity)
{
    char *text = identity != NULL
                     ? g_regex_replace_literal(identity, annotation->text, -1, 0, "X", 0, NULL)
                     : g_strdup(annotation->text);
    g_autofree char *line = g_strdelimit(text, "\n\t", ' ');
    if (annotation->artefact)
        return g_strconcat("BAD_artefact", *line != '\0' ? " " : "", line, NULL);
    return g_strdup(*line != '\0' ? line : "Annotation");
}

GArray *tl_annotations_to_events(const GPtrArray *set, const char *hidden_name)
{
    g_autoptr(GRegex) identity =
        tl_edf_identity_pattern(&(TlRecording){.patient = (char *)hidden_name});
    GArray *events = g_array_new(FALSE, FALSE, sizeof(TlEvent));
    g_array_set_clear_func(events, clear_event);
    for (guint i = 0; i < set->len; i++) {
        const TlAnnotation *annotation = set->pdata[i];
        g_autofree char *text = word_event(annotation, identity);
        /* EDF+ ties an annotation to one signal with "@@" and its label. */
        for (guint k = 0; k < MAX(g_strv_length(annotation->channels), 1); k++) {
            const TlEvent event = {annotation->onset_s, annotation->duration_s,
                                   g_strjoin("@@", text, annotation->channels[k], NULL),
                                   TL_EVENT_ANNOTATION};
            g_array_append_val(events, event);
        }
    }
    return events;
}

GArray *tl_annotations_to_marks(const GPtrArray *set)
{
    GArray *events = g_array_new(FALSE, FALSE, sizeof(TlEvent));
    g_array_set_clear_func(events, clear_event);
    for (guint i = 0; i < set->len; i++) {
        const TlAnnotation *annotation = set->pdata[i];
        if (annotation->artefact)
            continue;
        const TlEvent event = {annotation->onset_s, annotation->duration_s,
                               g_strdup(annotation->text), TL_EVENT_ANNOTATION};
        g_array_append_val(events, event);
    }
    return events;
}

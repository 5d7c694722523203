/* Words a session's date, facts and result. */
#include "tl-session-text.h"

#include "tl-search.h"
#include "tl-ticks.h"

G_DEFINE_FINAL_TYPE(TlSessionText, tl_session_text, G_TYPE_OBJECT)

static char *format_time(GDateTime *time, const char *format)
{
    char *text = time != NULL ? g_date_time_format(time, format) : NULL;
    return text != NULL ? text : g_strdup("");
}

/* A file that does not say when it was recorded is dated by its first opening. */
static void set_dates(TlSessionText *self, const TlSession *session)
{
    g_autoptr(GTimeZone) as_written = g_time_zone_new_utc();
    g_autoptr(GDateTime) recorded =
        session->recorded != NULL ? g_date_time_new_from_iso8601(session->recorded, as_written)
                                  : NULL;
    g_autoptr(GDateTime) added =
        g_date_time_new_from_unix_local(session->created_us / G_USEC_PER_SEC);
    GDateTime *time = recorded != NULL ? recorded : added;
    /* Translators: a date and time in the notation of g_date_time_format(). */
    g_autofree char *date = format_time(time, _("%-d %b %Y, %H:%M"));
    self->date = g_strdup_printf(recorded != NULL ? _("Recorded %s") : _("Added %s"), date);
    self->day = format_time(time, "%F %T %B %x");
}

static char *format_facts(const TlSession *session)
{
    g_autofree char *duration = tl_format_time(session->duration_s, 1);
    g_autofree char *channels = g_strdup_printf(_("%zu ch"), session->n_channels);
    return g_strjoin(" · ", session->format, channels, duration,
                     session->synthetic ? _("synthetic") : NULL, NULL);
}

static char *format_result(const TlSession *session)
{
    g_autofree char *title = tl_session_result_title(session);
    if (title == NULL)
        return g_strdup(_("Not analyzed"));
    if (session->result.inconclusive)
        return g_steal_pointer(&title);
    return g_strdup_printf("%s · %.2f", title,
                           session->result.probabilities[session->result.class_index]);
}

static char *new_haystack(const TlSessionText *self)
{
    const TlSession *session = self->session;
    const TlRemarks *remarks = session->remarks;
    g_autofree char *file_name = g_filename_display_basename(session->path);
    g_autofree char *facts =
        g_strjoin("\n", session->name, file_name, self->date, self->day, self->facts, self->result,
                  self->model, self->caveats, remarks->texts[TL_TEXT_NOTES],
                  remarks->texts[TL_TEXT_CONCLUSION], session->patient, NULL);
    g_autoptr(GString) all = g_string_new(facts);
    g_autoptr(GHashTable) added = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < remarks->annotations->len; i++) {
        char *text = ((TlAnnotation *)remarks->annotations->pdata[i])->text;
        if (g_hash_table_add(added, text))
            g_string_append(g_string_append_c(all, '\n'), text);
    }
    return tl_search_fold(all->str);
}

/* "v2" comes before "v10", and letter case and accents do not part one patient's sessions. */
static char *new_key(const char *text)
{
    g_autofree char *folded = tl_search_fold(text);
    return g_utf8_collate_key_for_filename(folded, -1);
}

TlSessionText *tl_session_text_new(TlSession *session, bool current)
{
    TlSessionText *self = g_object_new(TL_TYPE_SESSION_TEXT, NULL);
    g_auto(GStrv) caveats = tl_session_caveats(session);
    self->session = tl_session_ref(session);
    self->current = current;
    set_dates(self, session);
    self->facts = format_facts(session);
    self->result = format_result(session);
    self->model = g_strdup(session->model != NULL ? session->model->title : "");
    self->caveats = g_strjoinv("\n", caveats);
    self->haystack = new_haystack(self);
    self->name_key = new_key(session->name);
    self->patient_key = session->patient != NULL ? new_key(session->patient) : NULL;
    return self;
}

/* Classes by name and the surest first; then what is inconclusive; then what is not analysed. */
static int compare_results(const TlSession *a, const TlSession *b)
{
    const int rank_a = a->model == NULL ? 2 : a->result.inconclusive;
    const int rank_b = b->model == NULL ? 2 : b->result.inconclusive;
    if (a->model == NULL || b->model == NULL || rank_a != 0 || rank_b != 0)
        return rank_a - rank_b;
    const int order = g_utf8_collate(a->model->classes[a->result.class_index],
                                     b->model->classes[b->result.class_index]);
    const double lead = a->result.probabilities[a->result.class_index] -
                        b->result.probabilities[b->result.class_index];
    return order != 0 ? order : (lead < 0) - (lead > 0);
}

static int compare_patients(const TlSessionText *a, const TlSessionText *b)
{
    if (a->patient_key == NULL || b->patient_key == NULL)
        return (a->patient_key == NULL) - (b->patient_key == NULL);
    return strcmp(a->patient_key, b->patient_key);
}

static int compare_texts(const void *first, const void *second, void *order)
{
    const TlSessionText *a = *(TlSessionText *const *)first;
    const TlSessionText *b = *(TlSessionText *const *)second;
    switch (*(const TlSessionOrder *)order) {
    case TL_ORDER_PATIENT:
        return compare_patients(a, b) != 0 ? compare_patients(a, b) : strcmp(b->day, a->day);
    case TL_ORDER_DATE:
        return strcmp(b->day, a->day);
    case TL_ORDER_RESULT:
        return compare_results(a->session, b->session);
    case TL_ORDER_NAME:
        return strcmp(a->name_key, b->name_key);
    default:
        return 0;
    }
}

/* The texts are replaced by copies, since a row that is on show must not change under it. */
static void add_headings(GPtrArray *texts)
{
    for (guint first = 0, end = 0; first < texts->len; first = end) {
        while (end < texts->len && compare_patients(texts->pdata[first], texts->pdata[end]) == 0)
            end++;
        for (guint i = first; i < end; i++) {
            g_autoptr(TlSessionText) plain = texts->pdata[i];
            const char *patient = plain->session->patient;
            TlSessionText *copy = texts->pdata[i] =
                tl_session_text_new(plain->session, plain->current);
            copy->grouped = true;
            if (i == first)
                copy->heading = g_strdup_printf(
                    "%s (%u)", patient != NULL ? patient : _("No patient given"), end - first);
        }
    }
}

GPtrArray *tl_session_texts_select(const GPtrArray *texts, const char *query, TlSessionOrder order)
{
    g_auto(GStrv) words = tl_search_words(query);
    GPtrArray *selected = g_ptr_array_new_with_free_func(g_object_unref);
    for (guint i = 0; i < texts->len; i++)
        if (tl_search_matches(((TlSessionText *)texts->pdata[i])->haystack, words))
            g_ptr_array_add(selected, g_object_ref(texts->pdata[i]));
    /* The sort is stable, so equals stay in the order of their last use. */
    g_ptr_array_sort_with_data(selected, compare_texts, &order);
    if (order == TL_ORDER_PATIENT)
        add_headings(selected);
    return selected;
}

bool tl_session_text_equal(const TlSessionText *a, const TlSessionText *b)
{
    return a->session->id == b->session->id && a->current == b->current &&
           a->grouped == b->grouped && g_strcmp0(a->heading, b->heading) == 0 &&
           g_strcmp0(a->session->patient, b->session->patient) == 0 &&
           g_str_equal(a->session->name, b->session->name) &&
           g_str_equal(a->session->path, b->session->path) && g_str_equal(a->haystack, b->haystack);
}

static void tl_session_text_finalize(GObject *object)
{
    TlSessionText *self = TL_SESSION_TEXT(object);
    tl_session_unref(self->session);
    g_free(self->heading);
    g_free(self->day);
    g_free(self->name_key);
    g_free(self->patient_key);
    g_free(self->date);
    g_free(self->facts);
    g_free(self->result);
    g_free(self->model);
    g_free(self->caveats);
    g_free(self->haystack);
    G_OBJECT_CLASS(tl_session_text_parent_class)->finalize(object);
}

static void tl_session_text_class_init(TlSessionTextClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_session_text_finalize;
}

static void tl_session_text_init(TlSessionText *self)
{
}

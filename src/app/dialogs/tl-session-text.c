/* Words a session's date, facts and result. */
#include "tl-session-text.h"

#include "tl-ticks.h"

G_DEFINE_FINAL_TYPE(TlSessionText, tl_session_text, G_TYPE_OBJECT)

static char *fold(const char *text)
{
    g_autofree char *lower = g_utf8_casefold(text, -1);
    g_autofree char *apart = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
    GString *folded = g_string_new(NULL);
    for (const char *at = apart; *at != '\0'; at = g_utf8_next_char(at))
        if (!g_unichar_ismark(g_utf8_get_char(at)))
            g_string_append_unichar(folded, g_utf8_get_char(at));
    return g_string_free(folded, FALSE);
}

static char *format_date(int64_t time_us)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(time_us / G_USEC_PER_SEC);
    /* Translators: a date and time in the notation of g_date_time_format(). */
    char *text = time != NULL ? g_date_time_format(time, _("%-d %b %Y, %H:%M")) : NULL;
    return text != NULL ? text : g_strdup("");
}

static char *format_facts(const TlSession *session)
{
    g_autofree char *duration = tl_format_time(session->duration_s, 1);
    g_autofree char *channels = g_strdup_printf(_("%zu ch"), session->n_channels);
    return g_strjoin(" · ", session->format, channels, duration,
                     session->synthetic ? _("synthetic") : session->patient, NULL);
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

TlSessionText *tl_session_text_new(TlSession *session, bool current)
{
    TlSessionText *self = g_object_new(TL_TYPE_SESSION_TEXT, NULL);
    g_auto(GStrv) caveats = tl_session_caveats(session);
    self->session = tl_session_ref(session);
    self->current = current;
    self->date = format_date(session->used_us);
    self->facts = format_facts(session);
    self->result = format_result(session);
    self->model = g_strdup(session->model != NULL ? session->model->title : "");
    self->caveats = g_strjoinv("\n", caveats);
    g_autofree char *file_name = g_filename_display_basename(session->path);
    g_autofree char *all =
        g_strjoin("\n", session->name, file_name, self->date, self->facts, self->result,
                  self->model, self->caveats, session->remarks->texts[TL_TEXT_NOTES], NULL);
    self->haystack = fold(all);
    return self;
}

bool tl_session_text_matches(const TlSessionText *self, const char *query)
{
    g_autofree char *folded = fold(query);
    g_auto(GStrv) words = g_strsplit(folded, " ", -1);
    for (size_t i = 0; words[i] != NULL; i++)
        if (strstr(self->haystack, words[i]) == NULL)
            return false;
    return true;
}

bool tl_session_text_equal(const TlSessionText *a, const TlSessionText *b)
{
    return a->session->id == b->session->id && a->current == b->current &&
           g_str_equal(a->session->name, b->session->name) &&
           g_str_equal(a->session->path, b->session->path) && g_str_equal(a->haystack, b->haystack);
}

static void tl_session_text_finalize(GObject *object)
{
    TlSessionText *self = TL_SESSION_TEXT(object);
    tl_session_unref(self->session);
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

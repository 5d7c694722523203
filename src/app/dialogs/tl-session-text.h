/* A session in the words that the library shows and searches. */
#pragma once

#include "tl-session.h"

/* Counted, so that a list model can hold it. */
#define TL_TYPE_SESSION_TEXT (tl_session_text_get_type())
G_DECLARE_FINAL_TYPE(TlSessionText, tl_session_text, TL, SESSION_TEXT, GObject)

struct _TlSessionText {
    GObject parent_instance;
    TlSession *session;
    bool current; /* open in this window */
    char *date;
    char *facts;
    char *result;
    char *model;   /* "" without a result */
    char *caveats; /* a line for each; may be "" */
    char *haystack;
};

TlSessionText *tl_session_text_new(TlSession *session, bool current);
/* Whether every word of `query` is somewhere in the session, letter case and accents aside. */
bool tl_session_text_matches(const TlSessionText *self, const char *query);
/* Whether a row made for one would do for the other. */
bool tl_session_text_equal(const TlSessionText *a, const TlSessionText *b);

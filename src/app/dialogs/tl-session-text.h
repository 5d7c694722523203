/* A session in the words that the library shows and searches. */
#pragma once

#include "tl-session.h"

/* Counted, so that a list model can hold it. */
#define TL_TYPE_SESSION_TEXT (tl_session_text_get_type())
G_DECLARE_FINAL_TYPE(TlSessionText, tl_session_text, TL, SESSION_TEXT, GObject)

struct _TlSessionText {
    GObject parent_instance;
    TlSession *session;
    bool current;  /* open in this window */
    char *heading; /* on the first of a patient's sessions when they are sorted so; else NULL */
    bool grouped;  /* it stands under such a heading */
    char *day;     /* of the recording or else of the session's start, as YYYY-MM-DD... */
    char *date;
    char *facts;
    char *result;
    char *model;   /* "" without a result */
    char *caveats; /* a line for each; may be "" */
    char *haystack;
    char *name_key; /* these two collate as people sort */
    char *patient_key;
};

typedef enum {
    TL_ORDER_USED,
    TL_ORDER_PATIENT,
    TL_ORDER_DATE,
    TL_ORDER_RESULT,
    TL_ORDER_NAME,
} TlSessionOrder;

TlSessionText *tl_session_text_new(TlSession *session, bool current);
/* The texts that match `query`, in order. In that of patients they are copies, with headings. */
GPtrArray *tl_session_texts_select(const GPtrArray *texts, const char *query, TlSessionOrder order);
/* Whether a row made for one would do for the other. */
bool tl_session_text_equal(const TlSessionText *a, const TlSessionText *b);

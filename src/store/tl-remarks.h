/* All that a reviewer writes about a recording, which unlike its results cannot be made again. */
#pragma once

#include "tl-annotation.h"
#include "tl-summary.h"

typedef enum {
    TL_OPINION_NONE,
    TL_OPINION_AGREE,
    TL_OPINION_DISAGREE,
} TlOpinion;

typedef enum {
    TL_TEXT_NOTES,
    TL_TEXT_CONCLUSION,
    TL_N_TEXTS,
} TlTextKind;

/* Versioned documents that are replaced whole. */
typedef enum {
    TL_STATE_COMPONENTS, /* see tl-decomposition.h */
    TL_STATE_EPOCHS,     /* see tl-epoch-settings.h */
    TL_N_STATES,
} TlStateKind;

/* The two containers are shared between copies: replace them, and never change them. */
typedef struct {
    char *texts[TL_N_TEXTS];   /* "" where nothing is written */
    GPtrArray *annotations;    /* a set; see tl-annotation.h */
    GHashTable *opinions;      /* from tl_finding_key() to a TlOpinion other than none */
    char *states[TL_N_STATES]; /* GRefString, or NULL */
} TlRemarks;

TlRemarks *tl_remarks_new(void);
TlRemarks *tl_remarks_copy(const TlRemarks *remarks);
/* With all that either holds, a text after the other; where opinions or states differ, those of
 * `kept`. */
TlRemarks *tl_remarks_merge(const TlRemarks *kept, const TlRemarks *added);
void tl_remarks_free(TlRemarks *remarks);

/* Copies `text`, which may be NULL. False if the state was that already. */
bool tl_remarks_set_state(TlRemarks *remarks, TlStateKind kind, const char *text);

/* Names a finding by its model, method, class, place and time and not by its rank, so that an
 * opinion stays with it when the recording is analysed again with other segments left out. */
char *tl_finding_key(const TlAnalysis *analysis, const TlExplanation *explanation,
                     const TlFinding *finding);
TlOpinion tl_remarks_get_opinion(const TlRemarks *remarks, const TlAnalysis *analysis,
                                 const TlExplanation *explanation, const TlFinding *finding);
void tl_remarks_set_opinion(TlRemarks *remarks, const char *key, TlOpinion opinion);

/* A translated "Reviewer agrees"; NULL for none. */
const char *tl_opinion_title(TlOpinion opinion);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRemarks, tl_remarks_free)

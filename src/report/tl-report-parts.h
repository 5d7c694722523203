/* What the parts of the report draw on, and the parts. */
#pragma once

#include "tl-montage.h"
#include "tl-scene.h"
#include "tl-session.h"
#include "tl-sheets.h"

#define TL_FRONT_FILE_WARNINGS 2

typedef struct {
    const TlSession *session;
    TlScene scene; /* of the whole recording; with an explanation only if one is complete */
    TlMontageSetup *setup;
    TlMontage *montage;
    TlSummary *summary;
    GArray *marks;
    bool anonymous;
    GPtrArray *identities; /* GRegex */
} TlReportSubject;

void tl_report_subject_init(TlReportSubject *subject, const TlSession *session,
                            const TlRecording *recording, const TlAnalysis *analysis,
                            bool anonymous);
void tl_report_subject_clear(TlReportSubject *subject);

/* Free text as it may be printed: in an anonymous report, with the patient's and the file's names
 * replaced by "X". */
char *tl_report_clean_text(const TlReportSubject *subject, const char *text);
/* "Fp2–P4 · theta · 0:32–0:34 · Reviewer agrees". */
char *tl_report_describe_finding(const TlReportSubject *subject, size_t rank);

/* False if the conclusion was too long for the first page. */
bool tl_report_add_front(TlSheets *sheets, const TlReportSubject *subject);
/* The session's independent components and epochs, if it has any. */
bool tl_report_add_events(TlSheets *sheets, const TlReportSubject *subject, GError **error);
bool tl_report_add_details(TlSheets *sheets, const TlReportSubject *subject, bool with_conclusion,
                           GError **error);
/* Needs the model that gave the result to be installed, and to have a gradient. */
bool tl_report_add_class_images(TlSheets *sheets, const TlReportSubject *subject,
                                const TlProgress *progress, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlReportSubject, tl_report_subject_clear)

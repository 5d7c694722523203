/* What `epochs` and `ica` share: a recording, what its session says of it, and its components. */
#pragma once

#include "tl-cli.h"
#include "tl-decomposition.h"
#include "tl-epochs.h"
#include "tl-session.h"
#include "tl-shape.h"

typedef struct {
    char *database; /* these four are options */
    char *bad_labels;
    char *remove;
    char *dump;
    TlRecording *recording;
    TlStore *store; /* these two only with --db */
    TlSession *session;
    GArray *marks; /* for a TlEpochSource */
    GArray *exclusions;
    GArray *bad;
} TlCliReview;

#define TL_CLI_REVIEW_ENTRIES(review)                                                              \
    TL_CLI_TEXT("bad", &(review)->bad_labels, N_("Leave out these channels"), "A,B,..."),          \
        TL_CLI_TEXT("remove", &(review)->remove,                                                   \
                    N_("Independent components to remove: numbers, “suggested” or “none”"),        \
                    "LIST"),                                                                       \
        TL_CLI_TEXT("db", &(review)->database,                                                     \
                    N_("Use the session in this database, and keep the choices there"), "FILE"),   \
        TL_CLI_TEXT("dump", &(review)->dump, N_("A folder for NumPy arrays"), "DIR")

/* Opens the command's argument, and its session if there is a database. */
bool tl_cli_review_open(TlCliReview *review, const TlCli *cli, GError **error);
void tl_cli_review_clear(TlCliReview *review);

/* The session's state, or NULL. */
const char *tl_cli_review_state(const TlCliReview *review, TlStateKind kind);
/* The session's components unless there are none or `refit` is set; with --remove applied.
 * `options` may be NULL. */
TlDecomposition *tl_cli_review_decompose(const TlCliReview *review, bool refit,
                                         const TlComponentsOptions *options, GError **error);
/* Keeps each that is not NULL, if there is a session, and adds "session" and "removed" to `json`.
 */
bool tl_cli_review_save(TlCliReview *review, const TlDecomposition *decomposition,
                        const TlEpochSettings *settings, JsonObject *json, GError **error);
/* Writes an array into the --dump folder. */
bool tl_cli_review_dump(const TlCliReview *review, const char *name, TlShape shape,
                        const double *values, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliReview, tl_cli_review_clear)

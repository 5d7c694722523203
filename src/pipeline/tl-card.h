/* A model card in plain words. */
#pragma once

#include "tl-model-info.h"

/* The sentences that must stand beside every result, strictest evidence included: how the model
 * did on people it had not seen, and across batches or sites; or that it is not evaluated. A notice
 * from its maker comes first. */
GStrv tl_card_evidence(const TlModelInfo *info);
/* The same with the figures, as `analyze` prints it. */
JsonObject *tl_card_evidence_json(const TlModelInfo *info);

/* A line of the whole card. All three are translated plain text. */
typedef struct {
    char *section;
    char *name;
    char *value;
} TlCardRow;

/* The whole card as TlCardRow, section by section. */
GPtrArray *tl_card_rows(const TlModelInfo *info);

/* What a classifier or a reduction has fitted, in words; NULL if there is neither. */
char *tl_card_classical_text(const TlModelInfo *info);

/* The translated title of a control in an audit: "shuffled", "mains", "length" or "group". */
const char *tl_card_control_title(const char *control);

/* What a reviewer has chosen about a recording's traces: the montage, and what is bad, hidden or
 * moved. */
#pragma once

#include "tl-saved-montage.h"

typedef enum {
    TL_MONTAGE_RECORDED,
    TL_MONTAGE_LONGITUDINAL,
    TL_MONTAGE_TRANSVERSE,
    TL_MONTAGE_AVERAGE,
    TL_MONTAGE_EARS,
    TL_MONTAGE_SAVED,
    TL_N_MONTAGE_KINDS,
} TlMontageKind;

/* The arrays hold int64_t: channels in `bad`, and the keys of traces in the others. */
typedef struct {
    TlMontageKind kind;
    TlSavedMontage *saved; /* the last one chosen, or NULL */
    GArray *bad;
    GArray *hidden;
    GArray *orders[TL_N_MONTAGE_KINDS]; /* empty until a trace is moved */
} TlMontageSetup;

TlMontageSetup *tl_montage_setup_new(void);
void tl_montage_setup_free(TlMontageSetup *setup);
/* Chooses a copy of it. */
void tl_montage_setup_use(TlMontageSetup *setup, const TlSavedMontage *saved);

void tl_montage_setup_write(const TlMontageSetup *setup, JsonObject *object);
/* Leaves out what makes no sense; `object` may be NULL. */
void tl_montage_setup_read(TlMontageSetup *setup, JsonObject *object);

/* As stored, and as shown. */
const char *tl_montage_kind_name(TlMontageKind kind);
const char *tl_montage_kind_title(TlMontageKind kind);

/* The index of a key in one of the arrays, or -1. */
int64_t tl_keys_find(const GArray *keys, int64_t key);
void tl_keys_toggle(GArray *keys, int64_t key);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMontageSetup, tl_montage_setup_free)

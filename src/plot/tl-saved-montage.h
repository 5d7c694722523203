/* A montage that a user has written, by channel labels so that it fits many recordings. */
#pragma once

#include "tl-json.h"

/* References that are not one channel. "" shows a channel as recorded. */
#define TL_SAVED_AVERAGE "@average"
#define TL_SAVED_EARS "@ears"
#define TL_MAX_SAVED_TRACES 512

typedef struct {
    char *name;
    GPtrArray *channels;   /* labels */
    GPtrArray *references; /* one for each */
} TlSavedMontage;

TlSavedMontage *tl_saved_montage_new(const char *name);
void tl_saved_montage_add(TlSavedMontage *saved, const char *channel, const char *reference);
TlSavedMontage *tl_saved_montage_copy(const TlSavedMontage *saved);
void tl_saved_montage_free(TlSavedMontage *saved);

void tl_saved_montage_write(const TlSavedMontage *saved, JsonObject *object);
/* NULL if `object` is NULL or not a montage. */
TlSavedMontage *tl_saved_montage_read(JsonObject *object);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSavedMontage, tl_saved_montage_free)

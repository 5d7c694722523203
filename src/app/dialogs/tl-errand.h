/* Work that a widget has done on another thread, and may walk away from at any time. */
#pragma once

#include "tl-base.h"

#include <gtk/gtk.h>

typedef struct TlErrand TlErrand;

typedef struct {
    /* On another thread: it may touch `data` alone. */
    bool (*work)(void *data, const TlProgress *progress, GError **error);
    /* On the main loop, unless the errand was abandoned. `error` is NULL after a success. */
    void (*done)(void *owner, void *data, const GError *error);
    GDestroyNotify free_data;
} TlErrandKind;

/* Abandons the errand in `slot` and puts a new one there until it is done. `bar` may be NULL. */
void tl_errand_start(TlErrand **slot, const TlErrandKind *kind, void *owner, void *data,
                     GtkProgressBar *bar);
/* Stops the errand, if there is one, and forgets its owner. Call it in dispose() too. */
void tl_errand_abandon(TlErrand **slot);

/* How many errands, abandoned ones included, have not ended yet. */
size_t tl_errand_n_running(void);

/* What every layer shares: standard types, gettext and the error domain. */
#pragma once

#include <gio/gio.h>
#include <glib/gi18n-lib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TL_ERROR (tl_error_quark())

/* Messages are translated and name the file and the cause. Cancellation is G_IO_ERROR_CANCELLED. */
typedef enum {
    TL_ERROR_IO,          /* the system refused a read or a write */
    TL_ERROR_DAMAGED,     /* the format is known but the content breaks it */
    TL_ERROR_UNSUPPORTED, /* a foreign format, operator or newer version */
    TL_ERROR_LIMIT,       /* past a documented limit */
    TL_ERROR_INCOMPLETE,  /* the user must supply something that the file does not say */
    TL_ERROR_MISMATCH,    /* sound inputs that do not fit each other */
    TL_ERROR_USAGE,       /* a bad argument or option */
} TlError;

GQuark tl_error_quark(void);

/* Sets *error and returns false, for `return tl_fail(...)`. The message is made valid UTF-8. */
#define tl_fail(error, code, ...) (tl_set_error((error), (code), __VA_ARGS__), false)
/* The same for a function that returns a pointer. */
#define tl_fail_null(error, code, ...) (tl_set_error((error), (code), __VA_ARGS__), NULL)
void tl_set_error(GError **error, TlError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Hands a `cause`, if there is one, to `error` with "name: " before it. True if there was none. */
bool tl_check(GError **error, GError *cause, const char *name);

/* Adopts the user's locale and binds the message catalogue. Call first in main(). */
void tl_init_locale(void);

/* Zeroed floats on a cache-line boundary. Release with tl_floats_free(). */
float *tl_floats_new(size_t count);
void tl_floats_free(float *floats);

/* How long work reports and is stopped. Every member may be NULL, and so may the struct.
 * `report` is called on a working thread, one call at a time. */
typedef struct {
    void (*report)(double fraction, const char *stage, void *user_data);
    void *user_data;
    GCancellable *cancellable;
} TlProgress;

/* A share of some longer work. tl_progress_part() fills it in and returns the step's progress. */
typedef struct {
    TlProgress progress;
    const TlProgress *whole;
    double from;
    double to;
    const char *stage; /* replaces the step's own, if set */
} TlProgressPart;

const TlProgress *tl_progress_part(TlProgressPart *part, const TlProgress *whole, double from,
                                   double to, const char *stage);

/* Reports, then returns false with G_IO_ERROR_CANCELLED if the work should stop. */
bool tl_progress_step(const TlProgress *progress, double fraction, const char *stage,
                      GError **error);

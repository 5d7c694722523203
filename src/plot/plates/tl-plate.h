/* Plates: charts with a title and a caption, as a dialog, the report and a file show them. */
#pragma once

#include "tl-chart.h"

typedef struct {
    char *name; /* short, to choose it among others */
    char *caption;
    TlChart *chart;
} TlPlate;

/* A list of TlPlate. */
GPtrArray *tl_plates_new(void);
/* Takes over `chart`. */
void tl_plates_add(GPtrArray *plates, const char *name, const char *caption, TlChart *chart);

/* `count` plates from `first`, one below the other under `title` and above `footer`. The extension
 * of `path`, .png or .svg, chooses the format (TL_ERROR_USAGE for another). */
bool tl_plates_write(const GPtrArray *plates, size_t first, size_t count, const char *title,
                     const char *footer, const char *path, GError **error);

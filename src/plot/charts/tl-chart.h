/* A chart: figures that it owns, drawn at any size and also told in words. */
#pragma once

#include "tl-canvas.h"

/* The first member of each kind of chart. */
typedef struct TlChart {
    /* Returns the area within the axes. */
    TlRect (*draw)(const struct TlChart *chart, TlCanvas *canvas, TlRect bounds);
    void (*clear)(struct TlChart *chart);
    GString *description; /* for those who cannot see it */
    double height_px;     /* the least at which it reads well */
} TlChart;

/* From 0 up, a hue is that class's colour. */
enum {
    TL_HUE_BLUE = -1,
    TL_HUE_ORANGE = -2,
    TL_HUE_GREY = -3,
};

/* Series differ in more than colour: the hue also chooses the shape of the marks. */
typedef struct {
    int32_t hue;
    size_t dash; /* 0 for a solid line */
    bool marked;
    bool faint;
} TlLook;

/* For the kinds of chart: `size` bytes that begin with a copy of `base`. */
void *tl_chart_new(size_t size, TlChart base);
void tl_chart_free(TlChart *chart);
/* Adds a sentence to the description. */
void tl_chart_say(TlChart *chart, const char *format, ...) G_GNUC_PRINTF(2, 3);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlChart, tl_chart_free)

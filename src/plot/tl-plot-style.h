/* The colours of every plot, light and dark. */
#pragma once

#include "tl-color.h"

typedef struct {
    bool dark;
    TlColor background;
    TlColor ink; /* traces and text */
    TlColor dim; /* axes, and what is of second rank */
    TlColor grid;
    TlColor accent; /* what is selected */
    TlColor event;
    TlColorMap signed_heat; /* translucent: blue speaks against the class, orange for it */
    TlColorMap heat;        /* the orange half */
    TlColorMap power;
    TlColorMap diverging;
    TlColorMap muted_power; /* these two are for a picture that lies under heat */
    TlColorMap muted_diverging;
} TlPlotStyle;

const TlPlotStyle *tl_plot_style_get(bool dark);
TlColor tl_plot_style_class_color(const TlPlotStyle *style, size_t class_index);

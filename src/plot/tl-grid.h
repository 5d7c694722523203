/* Grids of values in colour, and the colour bars that explain them. */
#pragma once

#include "tl-canvas.h"
#include "tl-heat.h"

/* The room a colour bar takes, labels included. */
#define TL_COLOR_BAR_WIDTH 62

/* Cells divide `rect` evenly. Large ones keep their edges: coarse data must look coarse. */
void tl_grid_draw(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                  size_t n_columns, const TlColorScale *scale);
/* The same for rows that must not run into each other, such as channels. */
void tl_grid_draw_apart(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                        size_t n_columns, const TlColorScale *scale);
void tl_grid_draw_heat(TlCanvas *canvas, TlRect rect, const TlHeat *heat, size_t first_row,
                       size_t n_rows, const TlColorScale *scale);

/* Which of `count` even cells holds `fraction`, or the nearest. */
size_t tl_grid_index(double fraction, size_t count);

void tl_color_bar_draw(TlCanvas *canvas, double x, double y, double height,
                       const TlColorScale *scale, const char *title);

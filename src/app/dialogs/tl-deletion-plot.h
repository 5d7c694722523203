/* The deletion curve of a check, against random deletion. */
#pragma once

#include "tl-canvas.h"
#include "tl-check.h"

void tl_deletion_plot_draw(TlCanvas *canvas, TlRect area, const TlCheck *check);

/* The frame that the charts of epochs share: a title, and time from the event along the bottom. */
#pragma once

#include "tl-chart-marks.h"
#include "tl-epochs.h"

#define TL_EPOCH_TITLE_HEIGHT 22

/* In milliseconds. */
TlChartAxis tl_epoch_time_axis(const TlEpochs *epochs);
/* Draws the title, within `title_width`, and returns the area for the data. */
TlRect tl_epoch_frame(TlCanvas *canvas, TlRect bounds, const char *title, double title_width);
/* The line at the event, over what is drawn. */
void tl_epoch_draw_onset(TlCanvas *canvas, const TlChartAxis *time, TlRect area, TlColor color);

/* The whole application in a real window, worked through its widgets. */
#pragma once

#include "tl-drive.h"
#include "tl-plot-view.h"
#include "tl-window.h"

typedef struct {
    TlApplication *application;
    TlWindow *window;
    /* These three are of the recording last waited for. */
    TlDocument *document;
    TlSelection *selection;
    TlAnalyzer *analyzer;
    bool computed; /* its analyzer has run */
} TlDesk;

/* tl_drive_main() with no session bus. */
int tl_desk_main(int argc, char **argv, const TlDriveTest *tests, size_t n_tests);

/* As `tracelight PATH`, or with NULL as `tracelight`. */
void tl_desk_start(TlDesk *desk, const char *path);
/* Quits, and waits until the application and the document are freed. */
void tl_desk_quit(TlDesk *desk);

/* Waits until another recording is on show, restored and drawn. */
void tl_desk_wait_recording(TlDesk *desk);
/* Waits until nothing is being computed and every plot on screen is up to date. */
void tl_desk_settle(TlDesk *desk);
void tl_desk_start_example(TlDesk *desk);
/* Analyzes small.edf with a small untrained model, for which the slow methods are quick. */
void tl_desk_start_small(TlDesk *desk);
void tl_desk_analyze(TlDesk *desk);

/* A plot by its id in the templates. */
TlPlotView *tl_desk_plot(TlDesk *desk, const char *id);
/* Presses the pointer in a plot, moves it sideways by `dx` and lets go. */
void tl_desk_drag(TlDesk *desk, const char *id, double x, double y, double dx);
/* Clicks the first point of a plot that names these channels; -1 for no partner. */
void tl_desk_click_channels(TlDesk *desk, const char *id, int32_t channel, int32_t partner);
/* Clicks at a time, `down` (0 to 1) of the way down the plot's data. */
void tl_desk_click_time(TlDesk *desk, const char *id, double time_s, double down);
void *tl_desk_controller(void *widget, GType type);
/* Activates an action as a menu item of the widget with this id would. */
void tl_desk_choose(TlDesk *desk, const char *id, const char *action, const char *target);
/* The same for one of the page's, such as "view.notch(50.0)"; then settles. */
void tl_desk_act(TlDesk *desk, const char *detailed);
/* Does what a key does when the traces have the focus; then settles. */
void tl_desk_press_key(TlDesk *desk, guint key, GdkModifierType held);
/* A digest of the pixels that a plot shows, freed after the test. */
const char *tl_desk_look(TlDesk *desk, const char *id);
/* Waits for a message that contains the text, and presses one of its buttons. */
void tl_desk_answer(const char *text, const char *response);

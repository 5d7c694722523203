/* Works real widgets as a user would: by what they show, and only when they can be used. */
#pragma once

#include "tl-sample.h"

#include <adwaita.h>

typedef struct {
    const char *path;
    void (*run)(GtkWindow *parent);
} TlDriveTest;

/* Runs each test with a window of its own, then waits until all its work has ended. Skips them
 * all if there is no display. */
int tl_drive_main(int argc, char **argv, const TlDriveTest *tests, size_t n_tests);

/* Presents the dialog, and clears `*slot` once it has been freed. */
void tl_drive_present(GtkWindow **slot, GtkWindow *dialog);
/* Waits until the window has been painted anew. */
void tl_drive_paint(GtkWindow *window);
/* Waits for a window of this type to appear. */
GtkWindow *tl_drive_wait_window(GType type);

/* By its id in a template; NULL unless it is on screen. */
void *tl_drive_find(void *root, const char *id);
/* Whether a label on screen contains the text. */
bool tl_drive_shows(void *root, const char *text);
void tl_drive_wait_text(void *root, const char *text);

/* Whether a button with this label, mnemonic aside, is on screen and sensitive. */
bool tl_drive_can_press(void *root, const char *label);
/* These wait until the widget can be used. */
void tl_drive_press(void *root, const char *label);
void tl_drive_press_row(void *root, const char *title);
void tl_drive_type(void *root, const char *id, const char *text);
/* Waits until a file or folder is asked for. */
void tl_drive_wait_chooser(void);
/* Answers that. Returns the name that was suggested, freed after the test. */
const char *tl_drive_choose_file(const char *path);

/* A handler, to be connected swapped, that copies a signal's first argument, a text, to `slot`. */
void tl_drive_keep_text(char **slot, const char *text);

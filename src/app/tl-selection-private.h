/* What the two halves of the selection share. */
#pragma once

#include "tl-selection.h"

struct _TlSelection {
    GObject parent_instance;
    TlRecording *recording;
    TlFocus focus;
    TlChoice choice;
    GArray *range; /* TlMark: one or none */
    GArray *marks;
    size_t component;
    bool notes_shown;
    double hover_s;
    char *readout;

    TlDisplay display;
    double page_s;
    double width_px; /* 0 until the traces have one */
    TlMontageSetup *setup;
    TlMontage *montage;
    TlTool tool;
    TlCalipers calipers;
};

/* Takes the focus, brought within range, and tells of what that changes together with `what`. */
void tl_selection_commit(TlSelection *self, const TlFocus *focus, guint what);

/* Work as it goes: its stage, the time left and the loss curves. Cancel activates cohort.cancel. */
#pragma once

#include "tl-run-log.h"

#include <adwaita.h>

#define TL_TYPE_PROGRESS_TAB (tl_progress_tab_get_type())
G_DECLARE_FINAL_TYPE(TlProgressTab, tl_progress_tab, TL, PROGRESS_TAB, AdwBin)

/* `log` may be NULL for work that reports nothing. Work that `trains` can resume. */
void tl_progress_tab_follow(TlProgressTab *self, const char *title, TlRunLog *log, bool trains);
void tl_progress_tab_stop(TlProgressTab *self);

/* Finds a document's heartbeats off the main loop, if it has an ECG lead. */
#pragma once

#include "tl-document.h"

/* Waits until the document is restored, when its breaks are known. `owner` keeps the work going. */
void tl_heart_watch(TlDocument *document, void *owner);

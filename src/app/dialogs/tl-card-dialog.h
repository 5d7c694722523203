/* Shows a model's whole card. */
#pragma once

#include "tl-model-info.h"

#include <adwaita.h>

GtkWindow *tl_card_dialog_new(GtkWindow *parent, const TlModelInfo *info);

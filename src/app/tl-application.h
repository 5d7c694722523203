/* The application, and what its windows share. */
#pragma once

#include "tl-library.h"
#include "tl-model-catalog.h"
#include "tl-preferences.h"

#include <adwaita.h>

#define TL_TYPE_APPLICATION (tl_application_get_type())
G_DECLARE_FINAL_TYPE(TlApplication, tl_application, TL, APPLICATION, AdwApplication)

TlApplication *tl_application_new(GApplicationFlags flags);

TlLibrary *tl_application_get_library(TlApplication *self);
TlModelCatalog *tl_application_get_catalog(TlApplication *self);
TlPreferences *tl_application_get_preferences(TlApplication *self);

/* The models that can be chosen, listed off the main loop. Signal:
 *
 *   changed ()
 */
#pragma once

#include "tl-model.h"

#define TL_TYPE_MODEL_CATALOG (tl_model_catalog_get_type())
G_DECLARE_FINAL_TYPE(TlModelCatalog, tl_model_catalog, TL, MODEL_CATALOG, GObject)

TlModelCatalog *tl_model_catalog_new(void);
void tl_model_catalog_reload(TlModelCatalog *self);

/* TlModelEntry; NULL until the first listing is done. Valid until the next change. */
const GPtrArray *tl_model_catalog_get_entries(TlModelCatalog *self);
/* The entry with this location, else this hash, else this name; or NULL. */
const TlModelEntry *tl_model_catalog_find(TlModelCatalog *self, const char *key);

/* A newly installed model, to be offered first for recordings opened from now on; "" for none. */
void tl_model_catalog_prefer(TlModelCatalog *self, const char *location);
const char *tl_model_catalog_get_preferred(TlModelCatalog *self);

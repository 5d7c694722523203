/* A model: one ONNX file that holds a network, its recipe and its card. */
#pragma once

#include "tl-fitted.h"
#include "tl-layout.h"
#include "tl-model-info.h"
#include "tl-network.h"
#include "tl-recording.h"

/* Immutable, and counted. */
typedef struct {
    TlModelInfo *info;
    TlNetwork *network;
    TlLayout layout;
    TlFitted *fitted;
    GBytes *file; /* set if it was made here rather than opened */
} TlModel;

/* A bundled name, the name of an installed model, or a path. A network without a recipe fails
 * with TL_ERROR_INCOMPLETE: attach one. */
TlModel *tl_model_open(const char *name_or_path, GError **error);
/* A trained network with what belongs to it. The card needs a name and classes at least. */
TlModel *tl_model_new(const TlNetwork *network, const TlRecipe *recipe, JsonObject *card,
                      const TlFitted *fitted, GError **error);
/* Just the network of a model or of a bare file, for inputs of this shape. */
TlNetwork *tl_model_open_network(const char *name_or_path, const TlShape *input, GError **error);
/* The file name without its folder and .onnx. */
char *tl_model_name_from_path(const char *path);
TlModel *tl_model_ref(TlModel *model);
void tl_model_unref(TlModel *model);

/* Joins a bare network to a recipe; its evidence is "not evaluated". Fails, giving both shapes, if
 * they do not fit. `name` may be NULL for the file's. */
TlModel *tl_model_attach(const char *onnx_path, TlRecipe *recipe, const char *const *classes,
                         const char *name, GError **error);
/* For a model that was trained or attached. */
bool tl_model_save(const TlModel *model, const char *path, GError **error);

/* A model that can be chosen. */
typedef struct {
    TlModelInfo *info;
    char *location; /* for tl_model_open() */
    bool bundled;
} TlModelEntry;

/* The bundled models, then the user's installed ones, as TlModelEntry. Reads files. */
GPtrArray *tl_model_list(void);
/* The very model that `wanted` describes, from among those. */
TlModel *tl_model_find(const TlModelInfo *wanted, GError **error);
/* The bundled recipes that come with no ADHD weights, as TlRecipe. */
GPtrArray *tl_model_list_untrained(void);
/* Keeps the model among the user's, never over another, and returns its location. For an opened
 * model give the `path` it came from; else NULL. */
char *tl_model_install(const TlModel *model, const char *path, GError **error);

/* The bundled model to offer first. */
const char *tl_model_default_name(const TlRecording *recording);
/* Cheap. Says just what is wrong: which channels are lacking, or that it is too short. */
bool tl_model_applies(const TlModelInfo *info, const TlRecording *recording, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlModel, tl_model_unref)

/* The explanation methods and their settings. */
#pragma once

#include "tl-shape.h"

typedef enum {
    TL_METHOD_GRADCAM,
    TL_METHOD_HIRESCAM,
    TL_METHOD_LRP,
    TL_METHOD_LRP_EPSILON,
    TL_METHOD_INTEGRATED_GRADIENTS,
    TL_METHOD_OCCLUSION,
    TL_N_METHODS,
} TlMethodKind;

/* A plain value; empty texts ask for the defaults. */
typedef struct {
    TlMethodKind kind;
    char layer[128]; /* the CAM methods: which of tl_explainer_layers() */
    char rules[256]; /* TL_METHOD_LRP: a composite or rule, then any ",layer=rule" */
    /* For each input axis, the size of the pieces that occlusion and the deletion check remove;
     * 0 to have one chosen. It follows from the representation, so tl_method_equal() ignores it. */
    int64_t patch[TL_MAX_RANK];
    /* Integrated gradients start from standard normal inputs, not zero. Likewise ignored. */
    bool random_starts;
} TlMethod;

/* `name` is as on the command line; `layer` and `rules` may be NULL. Fails with TL_ERROR_USAGE. */
bool tl_method_init(TlMethod *method, const char *name, const char *layer, const char *rules,
                    GError **error);
bool tl_method_equal(const TlMethod *a, const TlMethod *b);

/* "gradcam", and the translated "Grad-CAM". */
const char *tl_method_name(TlMethodKind kind);
const char *tl_method_title(TlMethodKind kind);
/* Whether it can give negative relevance, and so needs a diverging colour map. */
bool tl_method_is_signed(TlMethodKind kind);

/* The composites and rules that `rules` may start with, the default first; NULL-terminated. */
const char *const *tl_method_rule_names(void);

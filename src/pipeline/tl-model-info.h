/* Everything about a model but its weights. A stored analysis keeps one, so it outlives the file.
 */
#pragma once

#include "tl-recipe.h"

#define TL_CARD_VERSION 1
#define TL_MAX_CLASSES 64

/* Immutable, and counted. */
typedef struct {
    char *name;
    char *title; /* for menus */
    char *hash;  /* SHA-256 of the file, in hexadecimal */
    GStrv classes;
    size_t n_classes;
    TlRecipe *recipe;
    JsonObject *card;   /* data, credit, measured performance and the command that made it */
    double temperature; /* logits are divided by it before the softmax */
    bool synthetic;     /* trained on generated recordings */
} TlModelInfo;

/* The least that a card holds. */
JsonObject *tl_card_new(const char *name, const char *const *classes);

TlModelInfo *tl_model_info_new(TlRecipe *recipe, JsonObject *card, const char *hash,
                               GError **error);
TlModelInfo *tl_model_info_ref(TlModelInfo *info);
void tl_model_info_unref(TlModelInfo *info);

JsonObject *tl_model_info_to_json(const TlModelInfo *info);
TlModelInfo *tl_model_info_from_json(JsonObject *json, GError **error);

/* Letter case does not matter. TL_ERROR_USAGE lists the classes. */
bool tl_model_info_find_class(const TlModelInfo *info, const char *name, size_t *index,
                              GError **error);
/* "ADHD-like pattern": the only way a result names a class. */
char *tl_model_info_class_title(const TlModelInfo *info, size_t class_index);

/* The softmax of `logits` divided by `temperature`. */
void tl_softmax(const float *logits, size_t n_classes, double temperature, double *probabilities);
/* The first of the largest. */
size_t tl_likeliest(const double *probabilities, size_t n_classes);
/* The class with the most votes; between equals, the likeliest. */
size_t tl_vote(const size_t *votes, const double *probabilities, size_t n_classes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlModelInfo, tl_model_info_unref)

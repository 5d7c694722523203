/* The slow steps of attaching a recipe, each the `work` of an errand on a TlAttachment. */
#pragma once

#include "tl-model.h"

typedef struct {
    char *path;
    TlShape input;    /* set by tl_attachment_inspect() */
    size_t n_classes; /* likewise; 0 while the input has free dimensions */
    TlRecipe *recipe;
    GStrv classes;
    char *name;
    TlModel *model; /* set by tl_attachment_join() */
    char *location; /* set by tl_attachment_install() */
} TlAttachment;

TlAttachment *tl_attachment_new(const char *path);
void tl_attachment_free(void *attachment);

bool tl_attachment_inspect(void *attachment, const TlProgress *progress, GError **error);
bool tl_attachment_join(void *attachment, const TlProgress *progress, GError **error);
bool tl_attachment_install(void *attachment, const TlProgress *progress, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlAttachment, tl_attachment_free)

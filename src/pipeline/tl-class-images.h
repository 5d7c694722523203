/* A model's DeepDream images: for each class, the input that it takes most for that class. */
#pragma once

#include "tl-dream.h"
#include "tl-model.h"

/* A picture, rows x columns of the recipe's axes, for each class in turn; release with g_free().
 * They are in the network's own units, which are deviations if the recipe standardises. */
float *tl_class_images_new(const TlModel *model, const TlDreamOptions *options,
                           const TlProgress *progress, GError **error);
/* One class's image less the mean of the others'. Release with g_free(). */
float *tl_class_images_difference(const float *images, const TlModelInfo *info, size_t class_index);

/* A model's DeepDream images as plates: the differences between classes, then each class. */
#pragma once

#include "tl-model-info.h"
#include "tl-plate.h"

/* `images` are tl_class_images_new()'s. With two classes there is one difference. */
GPtrArray *tl_dream_plates_new(const TlModelInfo *info, const float *images);
/* The differences alone. */
GPtrArray *tl_dream_differences_new(const TlModelInfo *info, const float *images);
/* What such images are and are not. */
const char *tl_dream_caution(void);

/* Every class starts from the same noise, so that a difference holds none of it. */
#include "tl-class-images.h"

float *tl_class_images_new(const TlModel *model, const TlDreamOptions *options,
                           const TlProgress *progress, GError **error)
{
    const TlRecipe *recipe = model->info->recipe;
    const size_t size = tl_recipe_input_size(recipe);
    const size_t n_classes = model->info->n_classes;
    g_autofree float *images = g_new(float, n_classes *size);
    for (size_t k = 0; k < n_classes; k++) {
        TlProgressPart part;
        const TlProgress *share = tl_progress_part(&part, progress, (double)k / (double)n_classes,
                                                   (double)(k + 1) / (double)n_classes, NULL);
        g_autofree float *input = tl_dream(model->network, k, options, share, error);
        if (input == NULL)
            return NULL;
        float *image = images + k * size;
        memmove(image, tl_layout_to_picture(&model->layout, &recipe->axes, input, image),
                size * sizeof(float));
    }
    return g_steal_pointer(&images);
}

float *tl_class_images_difference(const float *images, const TlModelInfo *info, size_t class_index)
{
    const size_t size = tl_recipe_input_size(info->recipe);
    float *difference = g_new0(float, size);
    for (size_t k = 0; k < info->n_classes; k++) {
        const float weight = k == class_index ? 1 : -1 / (float)(info->n_classes - 1);
        for (size_t i = 0; i < size; i++)
            difference[i] += weight * images[k * size + i];
    }
    return difference;
}

/* Names the images, and gives a table of features one plate for each feature. */
#include "tl-dream-plates.h"

#include "tl-class-images.h"
#include "tl-input-units.h"
#include "tl-picture-chart.h"

const char *tl_dream_caution(void)
{
    return _("These images are made by the model, from noise. They show what it has learned to "
             "look for, which need not be what sets the people apart.");
}

static void add_image(GPtrArray *plates, const TlModelInfo *info, const float *image,
                      const char *name, const char *note)
{
    const TlAxes *axes = &info->recipe->axes;
    g_autofree char *quantity = tl_input_quantity(info->recipe, NULL);
    const char *unit = info->recipe->standardise ? _("Standard deviations") : quantity;
    for (size_t i = 0; i < MAX(axes->n_features, 1); i++) {
        TlChart *chart = tl_picture_chart_new(&(TlPictureSource){
            info->recipe, image, TL_TINT_DIFFERENCE, unit, .feature = (int32_t)i});
        g_autofree char *title =
            g_strjoin(" · ", name, axes->n_features > 0 ? _(axes->features[i].title) : NULL, NULL);
        g_autofree char *caption =
            g_strjoin(" ", note, axes->n_features == 0 ? chart->description->str : NULL, NULL);
        tl_plates_add(plates, title, caption, chart);
    }
}

GPtrArray *tl_dream_differences_new(const TlModelInfo *info, const float *images)
{
    GPtrArray *plates = tl_plates_new();
    const bool two = info->n_classes == 2;
    for (size_t k = 0; k < (two ? 1 : info->n_classes); k++) {
        g_autofree float *difference = tl_class_images_difference(images, info, k);
        g_autofree char *name = g_strdup_printf(_("%s minus %s"), info->classes[k],
                                                two ? info->classes[1] : _("the other classes"));
        g_autofree char *note = g_strdup_printf(
            _("Above zero, the model expects more of this in %s; below zero, less."),
            info->classes[k]);
        add_image(plates, info, difference, name, note);
    }
    return plates;
}

GPtrArray *tl_dream_plates_new(const TlModelInfo *info, const float *images)
{
    GPtrArray *plates = tl_dream_differences_new(info, images);
    for (size_t k = 0; k < info->n_classes; k++) {
        g_autofree char *note =
            g_strdup_printf(_("The input that the model takes most for %s."), info->classes[k]);
        add_image(plates, info, images + k * tl_recipe_input_size(info->recipe), info->classes[k],
                  note);
    }
    return plates;
}

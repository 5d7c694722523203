/* Gradient ascent on a logit with respect to the input. */
#include "tl-dream.h"

#include "tl-fold.h"
#include "tl-parallel.h"
#include "tl-pass.h"

#include <math.h>

#define USUAL_SEEDS 16
#define NOISE 0.1

typedef struct {
    TlPlan *plan;
    TlPass *passes[TL_MAX_THREADS];
    size_t size, output;
    float sign;
    uint64_t seed;
    float *images; /* one for each seed, so that they are added in order */
    GCancellable *cancellable;
} Dream;

/* Where the logit is flat, or its slope is not finite, the image stays. */
static void step_along(float *image, const float *gradient, size_t size)
{
    double squares = 0;
    for (size_t i = 0; i < size; i++)
        squares += (double)gradient[i] * gradient[i];
    if (!isnormal(squares))
        return;
    const double scale = 1 / sqrt(squares);
    for (size_t i = 0; i < size; i++)
        image[i] += (float)(gradient[i] * scale);
}

static bool ascend(size_t item, int32_t worker, void *user_data, GError **error)
{
    Dream *dream = user_data;
    if (dream->passes[worker] == NULL)
        dream->passes[worker] = tl_pass_new(dream->plan);
    TlPass *pass = dream->passes[worker];
    float *image = dream->images + item * dream->size;
    TlRandom random = tl_random_stream(dream->seed, item / 2);
    for (size_t i = 0; i < dream->size; i++)
        image[i] = (float)((item % 2 == 0 ? NOISE : -NOISE) * tl_random_normal(&random));
    for (int32_t step = 0; step < TL_DREAM_STEPS; step++) {
        if (g_cancellable_set_error_if_cancelled(dream->cancellable, error))
            return false;
        tl_pass_forward(pass, worker, image);
        tl_pass_clear_gradients(pass);
        tl_pass_gradient(pass, dream->plan->network->output)[dream->output] = dream->sign;
        tl_pass_backward(pass, worker);
        step_along(image, tl_pass_gradient(pass, TL_INPUT_VALUE), dream->size);
    }
    return true;
}

float *tl_dream(TlNetwork *network, size_t class_index, const TlDreamOptions *options,
                const TlProgress *progress, GError **error)
{
    const size_t n_outputs = tl_network_n_outputs(network);
    g_return_val_if_fail(class_index < MAX(n_outputs, 2), NULL);
    if (!tl_network_has_gradient(network))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("DeepDream follows gradients, and this model’s decision trees have "
                              "none; occlusion applies to it"));
    const TlDreamOptions chosen = options != NULL ? *options : (TlDreamOptions){0};
    const size_t n_seeds = chosen.n_seeds > 0 ? chosen.n_seeds : USUAL_SEEDS;
    const int32_t n_threads = (int32_t)MIN((size_t)tl_thread_count(chosen.n_threads), n_seeds);
    const size_t size = tl_shape_size(tl_network_input_shape(network));
    g_autoptr(TlNetwork) folded = tl_network_fold(network);
    g_autoptr(TlPlan) plan =
        tl_plan_new(folded, &(TlPlanOptions){.input_gradient = true, .n_workers = n_threads});
    g_autofree float *images = g_malloc_n(n_seeds, size * sizeof(float));
    Dream dream = {
        .plan = plan,
        .size = size,
        .output = n_outputs == 1 ? 0 : class_index,
        .sign = n_outputs == 1 && class_index == 0 ? -1 : 1,
        .seed = chosen.seed,
        .images = images,
        .cancellable = progress != NULL ? progress->cancellable : NULL,
    };
    const bool done =
        tl_parallel_try(n_seeds, n_threads, ascend, &dream, progress, _("Dreaming"), error);
    for (int32_t worker = 0; worker < n_threads; worker++)
        tl_pass_free(dream.passes[worker]);
    if (!done)
        return NULL;
    float *mean = g_new0(float, size);
    for (size_t item = 0; item < n_seeds; item++)
        tl_floats_add(mean, images + item * size, size);
    for (size_t i = 0; i < size; i++)
        mean[i] /= (float)n_seeds;
    return mean;
}

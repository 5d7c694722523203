/* Integrated gradients: the input times the mean gradient on the straight path to it from zero. */
#include "tl-runner.h"
#include "tl-technique.h"

#define STEPS 64

typedef struct {
    size_t n_together; /* points of the path that go through the network at once */
    TlPass *batch;     /* if that is more than one */
    float *point;      /* otherwise */
} Path;

static void free_path(void *state)
{
    Path *path = state;
    tl_pass_free(path->batch);
    g_free(path->point);
    g_free(path);
}

static bool prepare(TlExplainer *explainer, GError **error)
{
    Path *path = explainer->state = g_new0(Path, 1);
    /* Gradients take as much memory again. */
    path->n_together = CLAMP(tl_runner_best_batch(explainer->network) / 2, 1, STEPS / 2);
    explainer->pass = tl_pass_new_alone(explainer->network,
                                        &(TlPlanOptions){.input_gradient = path->n_together == 1});
    if (path->n_together > 1)
        path->batch =
            tl_pass_new_alone(explainer->network, &(TlPlanOptions){.max_batch = path->n_together,
                                                                   .input_gradient = true});
    else
        path->point = g_new(float, explainer->input_size);
    return true;
}

static float place_of(size_t step)
{
    return ((float)step + 0.5F) / STEPS;
}

/* The midpoint rule in t, at the share t^2 of the input. Steps are short near zero, where biases
 * and logarithms make the gradient change fastest. */
static void add_steps(TlExplainer *explainer, const float *input, size_t first, size_t n_steps)
{
    const Path *path = explainer->state;
    const size_t count = explainer->input_size,
                 n_outputs = tl_network_n_outputs(explainer->network);
    TlPass *pass = path->batch != NULL ? path->batch : explainer->pass;
    float *points = path->batch != NULL ? tl_pass_data(pass, TL_INPUT_VALUE) : path->point;
    float *above = tl_pass_gradient(pass, explainer->network->output) + explainer->output;
    tl_pass_clear_gradients(pass);
    for (size_t step = 0; step < n_steps; step++) {
        const float t = place_of(first + step);
        for (size_t i = 0; i < count; i++)
            points[step * count + i] = t * t * input[i];
        above[step * n_outputs] = explainer->sign * 2 * t / STEPS;
    }
    if (path->batch != NULL)
        tl_pass_forward_batch(pass, n_steps, 0);
    else
        tl_pass_forward(pass, 0, points);
    tl_pass_backward(pass, 0);
    for (size_t step = 0; step < n_steps; step++)
        tl_floats_add(explainer->map, tl_pass_gradient(pass, TL_INPUT_VALUE) + step * count, count);
}

static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const Path *path = explainer->state;
    memset(explainer->map, 0, explainer->input_size * sizeof(float));
    for (size_t first = 0; first < STEPS; first += path->n_together)
        add_steps(explainer, input, first, MIN(path->n_together, STEPS - first));
    for (size_t i = 0; i < explainer->input_size; i++)
        explainer->map[i] *= input[i];
    relevance->values = explainer->map;
}

const TlTechnique tl_technique_integrated_gradients = {prepare, run, free_path};

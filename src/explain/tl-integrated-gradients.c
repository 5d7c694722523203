/* Integrated gradients: the way from a start to the input, times the mean gradient along it.
 *
 * The start is zero, or else each step has a random one of its own ("expected gradients"). Those
 * come in opposite pairs, so that they cancel wherever the network is linear. */
#include "tl-random.h"
#include "tl-runner.h"
#include "tl-technique.h"

#define STEPS 64
#define N_PAIRS (STEPS / 2)

typedef struct {
    size_t n_together; /* points of the path that go through the network at once */
    TlPass *batch;     /* if that is more than one */
    float *point;      /* otherwise */
    float *starts;     /* one for each step, or NULL for zero */
} Path;

typedef struct {
    float share; /* of the way to the input */
    float weight;
} Step;

static void free_path(void *state)
{
    Path *path = state;
    tl_pass_free(path->batch);
    g_free(path->point);
    g_free(path->starts);
    g_free(path);
}

/* Always the same, so that a map can be made again. */
static float *draw_starts(size_t count)
{
    float *starts = g_malloc_n(count, STEPS * sizeof(float));
    for (size_t pair = 0; pair < N_PAIRS; pair++) {
        TlRandom random = tl_random_stream(0, pair);
        float *first = starts + 2 * pair * count;
        for (size_t i = 0; i < count; i++) {
            first[i] = (float)tl_random_normal(&random);
            first[count + i] = -first[i];
        }
    }
    return starts;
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
    if (explainer->method.random_starts)
        path->starts = draw_starts(explainer->input_size);
    return true;
}

/* From zero, the midpoint rule in t at the share t^2: steps are short near zero, where biases and
 * logarithms make the gradient change fastest. Pairs of random starts are spread evenly. */
static Step step_of(const Path *path, size_t index)
{
    const size_t pair = index / 2;
    if (path->starts != NULL)
        return (Step){((float)pair + 0.5F) * 2 / STEPS, 1.0F / STEPS};
    const float t = ((float)index + 0.5F) / STEPS;
    return (Step){t * t, 2 * t / STEPS};
}

static float start_of(const Path *path, size_t element)
{
    return path->starts != NULL ? path->starts[element] : 0;
}

static void add_steps(TlExplainer *explainer, const float *input, size_t first, size_t n_steps)
{
    const Path *path = explainer->state;
    const size_t count = explainer->input_size,
                 n_outputs = tl_network_n_outputs(explainer->network);
    TlPass *pass = path->batch != NULL ? path->batch : explainer->pass;
    float *points = path->batch != NULL ? tl_pass_data(pass, TL_INPUT_VALUE) : path->point;
    float *above = tl_pass_gradient(pass, explainer->network->output) + explainer->output;
    tl_pass_clear_gradients(pass);
    for (size_t n = 0; n < n_steps; n++) {
        const Step step = step_of(path, first + n);
        for (size_t i = 0; i < count; i++) {
            const float start = start_of(path, (first + n) * count + i);
            points[n * count + i] = start + step.share * (input[i] - start);
        }
        above[n * n_outputs] = explainer->sign * step.weight;
    }
    if (path->batch != NULL)
        tl_pass_forward_batch(pass, n_steps, 0);
    else
        tl_pass_forward(pass, 0, points);
    tl_pass_backward(pass, 0);
    for (size_t n = 0; n < n_steps; n++) {
        const float *gradient = tl_pass_gradient(pass, TL_INPUT_VALUE) + n * count;
        for (size_t i = 0; i < count; i++)
            explainer->map[i] += gradient[i] * (input[i] - start_of(path, (first + n) * count + i));
    }
}

static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const Path *path = explainer->state;
    memset(explainer->map, 0, explainer->input_size * sizeof(float));
    for (size_t first = 0; first < STEPS; first += path->n_together)
        add_steps(explainer, input, first, MIN(path->n_together, STEPS - first));
    relevance->values = explainer->map;
}

const TlTechnique tl_technique_integrated_gradients = {prepare, run, free_path};

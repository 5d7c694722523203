/* Occlusion: how far the score falls when one piece of the input is set to zero. */
#include "tl-pieces.h"
#include "tl-runner.h"
#include "tl-technique.h"

typedef struct {
    TlPieces pieces;
    bool *removed;
    size_t *sizes;
    float *shares;
    TlRunner *runner;
    size_t n_together; /* inputs that it takes at once */
    float *inputs, *logits;
} Occlusion;

static void free_occlusion(void *state)
{
    Occlusion *occlusion = state;
    tl_pieces_clear(&occlusion->pieces);
    g_free(occlusion->removed);
    g_free(occlusion->sizes);
    g_free(occlusion->shares);
    tl_runner_free(occlusion->runner);
    g_free(occlusion->inputs);
    g_free(occlusion->logits);
    g_free(occlusion);
}

static bool prepare(TlExplainer *explainer, GError **error)
{
    Occlusion *occlusion = explainer->state = g_new0(Occlusion, 1);
    TlPieces *pieces = &occlusion->pieces;
    tl_pieces_init(pieces, &explainer->network->input_shape, explainer->method.patch);
    occlusion->removed = g_new0(bool, pieces->count);
    occlusion->sizes = g_new0(size_t, pieces->count);
    occlusion->shares = g_new(float, pieces->count);
    for (size_t i = 0; i < pieces->n_elements; i++)
        occlusion->sizes[pieces->piece_of[i]]++;
    memcpy(explainer->resolution.cell, pieces->patch, sizeof pieces->patch);
    memcpy(explainer->resolution.field, pieces->patch, sizeof pieces->patch);
    occlusion->runner = tl_runner_new(explainer->network, 1);
    occlusion->n_together = tl_runner_best_batch(explainer->network);
    occlusion->inputs = g_new(float, occlusion->n_together * explainer->input_size);
    occlusion->logits =
        g_new(float, occlusion->n_together *tl_network_n_outputs(explainer->network));
    explainer->pass = tl_pass_new_alone(explainer->network, &(TlPlanOptions){0});
    return true;
}

static double score_of(const TlExplainer *explainer, size_t index)
{
    const Occlusion *occlusion = explainer->state;
    return explainer->sign *
           occlusion->logits[index * tl_network_n_outputs(explainer->network) + explainer->output];
}

static void remove_pieces(const TlExplainer *explainer, const float *input, size_t first,
                          size_t count)
{
    const Occlusion *occlusion = explainer->state;
    for (size_t i = 0; i < count; i++) {
        occlusion->removed[first + i] = true;
        tl_pieces_remove(&occlusion->pieces, occlusion->removed, input,
                         occlusion->inputs + i * explainer->input_size);
        occlusion->removed[first + i] = false;
    }
    tl_runner_forward_many(occlusion->runner, occlusion->inputs, count, occlusion->logits);
}

/* A piece's elements share its fall evenly, so that sums over channels or times count it once. */
static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const Occlusion *occlusion = explainer->state;
    const TlPieces *pieces = &occlusion->pieces;
    /* The runner rounds differently, so it scores the whole input too. */
    tl_runner_forward_many(occlusion->runner, input, 1, occlusion->logits);
    const double whole = score_of(explainer, 0);
    for (size_t first = 0; first < pieces->count; first += occlusion->n_together) {
        const size_t count = MIN(occlusion->n_together, pieces->count - first);
        remove_pieces(explainer, input, first, count);
        for (size_t i = 0; i < count; i++)
            occlusion->shares[first + i] =
                (float)((whole - score_of(explainer, i)) / (double)occlusion->sizes[first + i]);
    }
    for (size_t i = 0; i < pieces->n_elements; i++)
        explainer->map[i] = occlusion->shares[pieces->piece_of[i]];
    relevance->values = explainer->map;
}

const TlTechnique tl_technique_occlusion = {prepare, run, free_occlusion};

/* Occlusion: how far the score falls when one piece of the input is set to zero. */
#include "tl-pieces.h"
#include "tl-technique.h"

typedef struct {
    TlPieces pieces;
    bool *removed;
    size_t *sizes;
    float *shares;
} Occlusion;

static void free_occlusion(void *state)
{
    Occlusion *occlusion = state;
    tl_pieces_clear(&occlusion->pieces);
    g_free(occlusion->removed);
    g_free(occlusion->sizes);
    g_free(occlusion->shares);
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
    explainer->pass = tl_pass_new_alone(explainer->network, &(TlPlanOptions){0});
    return true;
}

/* A piece's elements share its fall evenly, so that sums over channels or times count it once. */
static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const Occlusion *occlusion = explainer->state;
    const TlPieces *pieces = &occlusion->pieces;
    for (size_t piece = 0; piece < pieces->count; piece++) {
        occlusion->removed[piece] = true;
        tl_pieces_remove(pieces, occlusion->removed, input, explainer->map);
        occlusion->removed[piece] = false;
        tl_pass_forward(explainer->pass, 0, explainer->map);
        const double fall = relevance->logit - tl_explainer_score(explainer);
        occlusion->shares[piece] = (float)(fall / (double)occlusion->sizes[piece]);
    }
    for (size_t i = 0; i < pieces->n_elements; i++)
        explainer->map[i] = occlusion->shares[pieces->piece_of[i]];
    relevance->values = explainer->map;
}

const TlTechnique tl_technique_occlusion = {prepare, run, free_occlusion};

/* The relevance functions that operators choose from. */
#pragma once

#include "tl-operator.h"

/* The floats of scratch that any of them needs beyond the operator's own. */
size_t tl_relevance_scratch(const TlCall *call);

/* Element by element, unchanged: for activation functions. */
void tl_relevance_pass(const TlCall *call, const TlRule *rule);
/* Along the gradient's route: for operators that select or move elements. */
void tl_relevance_route(const TlCall *call, const TlRule *rule);
/* In proportion to each input's term in the output: for averages and scalings. */
void tl_relevance_proportional(const TlCall *call, const TlRule *rule);
/* By the rule: for an operator that is linear in its input, its weights and its bias. */
void tl_relevance_weighted(const TlCall *call, const TlRule *rule);

static inline float tl_stabilise(float denominator, float epsilon)
{
    return denominator + (denominator < 0 ? -epsilon : epsilon);
}

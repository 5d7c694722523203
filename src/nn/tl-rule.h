/* The rules by which a convolution or a dense layer shares relevance among its inputs. */
#pragma once

typedef enum {
    TL_RULE_EPSILON,
    TL_RULE_GAMMA,
    TL_RULE_ALPHA_BETA,
    TL_RULE_Z_PLUS,
    TL_RULE_Z_BOX,
    TL_RULE_FLAT,
} TlRuleKind;

typedef struct {
    TlRuleKind kind;
    float epsilon; /* moves every denominator away from zero */
    float gamma;
    float alpha;     /* beta is alpha - 1 */
    float low, high; /* z-box; if equal, the least and the greatest of the layer's input */
} TlRule;

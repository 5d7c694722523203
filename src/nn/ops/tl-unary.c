/* Functions of one element: activations, powers and logarithms. */
#include "tl-relevance.h"

#include <math.h>

/* `value` is a formula in x and the node's alpha and beta; `slope` may also use the output y. A
 * gradient of zero stays zero where the slope is infinite, as for a root at 0. */
#define UNARY(id, onnx_name, value, slope)                                                         \
    static void id##_forward(const TlCall *call)                                                   \
    {                                                                                              \
        G_GNUC_UNUSED const float alpha = call->node->alpha, beta = call->node->beta;              \
        const size_t count = tl_shape_size(&call->out.shape);                                      \
        for (size_t i = 0; i < count; i++) {                                                       \
            const float x = call->in[0].data[i];                                                   \
            call->out.data[i] = (value);                                                           \
        }                                                                                          \
    }                                                                                              \
    static void id##_backward(const TlCall *call)                                                  \
    {                                                                                              \
        G_GNUC_UNUSED const float alpha = call->node->alpha, beta = call->node->beta;              \
        const size_t count = tl_shape_size(&call->out.shape);                                      \
        for (size_t i = 0; i < count; i++) {                                                       \
            G_GNUC_UNUSED const float x = call->in[0].data[i], y = call->out.data[i];              \
            const float above = call->out.gradient[i], below = above * (slope);                    \
            call->in[0].gradient[i] += above == 0 ? 0 : below;                                     \
        }                                                                                          \
    }                                                                                              \
    const TlOperator tl_op_##id = {                                                                \
        .name = (onnx_name),                                                                       \
        .family = TL_FAMILY_UNARY,                                                                 \
        .shape = tl_call_keep_shape,                                                               \
        .forward = id##_forward,                                                                   \
        .backward = id##_backward,                                                                 \
        .relevance = tl_relevance_pass,                                                            \
    }

static inline float logistic(float x)
{
    return 1 / (1 + expf(-x));
}

static inline float power(float x, float exponent)
{
    if (exponent == 1)
        return x;
    return exponent == 2 ? x * x : powf(x, exponent);
}

UNARY(relu, "Relu", x<0 ? 0 : x, x> 0 ? 1.0F : 0.0F);
UNARY(leaky_relu, "LeakyRelu", x > 0 ? x : alpha * x, x > 0 ? 1 : alpha);
UNARY(elu, "Elu", x > 0 ? x : alpha * expm1f(x), x > 0 ? 1 : y + alpha);
UNARY(sigmoid, "Sigmoid", logistic(x), (1 - y) * y);
UNARY(tanh, "Tanh", tanhf(x), 1 - y * y);
UNARY(softplus, "Softplus", fmaxf(x, 0) + log1pf(expf(-fabsf(x))), logistic(x));
UNARY(erf, "Erf", erff(x), (float)M_2_SQRTPI / expf(power(x, 2)));
UNARY(clip, "Clip", MIN(beta, MAX(alpha, x)), x >= alpha && x <= beta ? 1.0F : 0.0F);
UNARY(pow, "Pow", power(x, alpha), power(x, alpha - 1) * alpha);
UNARY(log, "Log", logf(x), 1 / x);
UNARY(exp, "Exp", expf(x), y);
UNARY(sqrt, "Sqrt", sqrtf(x), 0.5F / y);
UNARY(abs, "Abs", fabsf(x), (float)((x > 0) - (x < 0)));

/* The inside of a parsed ONNX file. */
#pragma once

#include "onnx-subset.pb-c.h"
#include "tl-onnx.h"

/* The set of operators that has decision trees. */
#define TL_ONNX_ML_DOMAIN "ai.onnx.ml"

struct TlOnnx {
    char *name;
    Onnx__Model *model; /* it has a graph, and its tensors hold their own data */
    GPtrArray *memory;  /* every block of `model` */
    size_t allowance;   /* the bytes that may still be allocated */
    bool exhausted;
    GHashTable *initializers; /* by name */
    const char *input_name;
    TlShape input_shape;
    int64_t batch; /* the input's first dimension, or 1 if that is free */
    char *hash;
};

/* Whether it names ONNX's own set of operators. */
bool tl_onnx_is_standard_domain(const char *domain);

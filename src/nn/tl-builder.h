/* What the files that build a recipe's layers share. The first error sticks: a function that
 * finds *error set does nothing. */
#pragma once

#include "tl-graph.h"

#define TL_NORM_EPSILON 1e-5F

typedef struct {
    TlNetwork *network;
    size_t n_classes;
    TlRandom random;
    JsonObject *layer; /* the one being built */
    TlShape input;     /* its input */
    /* Starts with the input as its first. A layer of several nodes adds them itself, and leaves its
     * output there. */
    TlNode node;
} TlBuilder;

void tl_builder_require(const TlBuilder *builder, const char *key, GError **error);
/* Appends an input to the node: values uniform within `spread` of `centre`. */
void tl_builder_add_uniform(TlBuilder *builder, const TlShape *shape, double centre, double spread,
                            GError **error);
/* The same within 1 / sqrt(`fan_in`) of zero, as PyTorch starts them. With "weight_sd", weights are
 * normal and a bias is zero. */
void tl_builder_add_weights(TlBuilder *builder, const TlShape *shape, int64_t fan_in, bool is_bias,
                            GError **error);
/* These return the output. Nodes of the same `stem` are numbered from 1: conv1, conv2. */
int32_t tl_builder_add_node(const TlBuilder *builder, TlNode node, const char *stem,
                            GError **error);
int32_t tl_builder_add_layers(const TlBuilder *outer, JsonArray *layers, int32_t input,
                              uint64_t seed, GError **error);

/* tl-layers-compound.c */
void tl_build_lstm(TlBuilder *builder, GError **error);
void tl_build_gru(TlBuilder *builder, GError **error);
void tl_build_attention(TlBuilder *builder, GError **error);
void tl_build_layer_norm(TlBuilder *builder, GError **error);
void tl_build_residual(TlBuilder *builder, GError **error);
void tl_build_branches(TlBuilder *builder, GError **error);

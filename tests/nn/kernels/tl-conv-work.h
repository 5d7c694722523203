/* What a benchmark needs to state the share of the core's peak that the forward pass reaches. */
#pragma once

#include "tl-conv-stack.h"
#include "tl-cpu.h"

/* Multiply-adds of single floats in one forward pass. */
typedef struct {
    double direct;   /* by the definition: 9 x in x out for each pixel */
    double executed; /* in the kernels' products, padding included; not Winograd's transforms */
} TlConvWork;

TlConvWork tl_conv_work(const TlConvShape *shape);

/* Multiply-adds of single floats a second on one core, with operands in registers: the best of many
 * short runs, which take about 0.1 s in all. `isa` must be supported. */
double tl_peak_multiply_adds_per_s(TlIsa isa);

/* tl-fma-probe.c: each returns how many multiply-adds it did. */
double tl_fma_probe_portable(size_t n_turns);
double tl_fma_probe_avx2(size_t n_turns);
double tl_fma_probe_avx512(size_t n_turns);

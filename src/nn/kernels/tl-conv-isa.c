/* The table of one instruction set's kernels. */
#include "tl-conv-isa.h"

const TlConvKernels TL_ISA_NAME(tl_conv_kernels) = {
    .lanes = LANES,
    .max_panel = MAX_PANEL_VECTORS * LANES,
    .transform_tiles = TL_ISA_NAME(tl_transform_tiles),
    .transform_filters = TL_ISA_NAME(tl_transform_filters),
    .convolve_tiles = TL_ISA_NAME(tl_convolve_tiles),
    .convolve_direct = TL_ISA_NAME(tl_convolve_direct),
    .direct_backward = TL_ISA_NAME(tl_direct_backward),
    .sparse_backward = TL_ISA_NAME(tl_sparse_backward),
};

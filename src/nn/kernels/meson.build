kernels_deps = [base_dep]
kernels_sources = files(
  'tl-conv-backward.c',
  'tl-conv-forward.c',
  'tl-conv-map.c',
  'tl-conv-stack.c',
)
kernels_isa_sources = files(
  'tl-conv-isa.c',
  'tl-direct.c',
  'tl-sparse.c',
  'tl-winograd.c',
)

# Vectors run over channels, so an image with one channel needs a copy with one lane.
kernels_variants = isa_variants + {'scalar': ['-DTL_ISA_SUFFIX=scalar', '-DTL_VECTOR_LANES=1']}
kernels_copies = []
foreach isa, isa_args : kernels_variants
  kernels_copies += static_library(
    'tl-kernels-' + isa,
    kernels_isa_sources,
    c_args: isa_args,
    dependencies: kernels_deps,
  )
endforeach

kernels_dep = declare_dependency(
  link_with: static_library(
    'tl-kernels',
    kernels_sources,
    link_with: kernels_copies,
    dependencies: kernels_deps,
  ),
  include_directories: '.',
  dependencies: kernels_deps,
)

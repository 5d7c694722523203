kernels_deps = [base_dep]
kernels_sources = files(
  'tl-conv-backward.c',
  'tl-conv-forward.c',
  'tl-conv-map.c',
  'tl-conv-stack.c',
  'tl-line-stack.c',
  'tl-maths.c',
)
kernels_isa_sources = files(
  'tl-conv-isa.c',
  'tl-direct.c',
  'tl-gates.c',
  'tl-line.c',
  'tl-normed.c',
  'tl-product.c',
  'tl-sparse.c',
  'tl-winograd.c',
)

kernels_copies = []
foreach isa, isa_args : isa_variants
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

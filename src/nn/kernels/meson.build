kernels_deps = [base_dep]
kernels_sources = files(
)

kernels_dep = declare_dependency(
  link_with: static_library('tl-kernels', kernels_sources, dependencies: kernels_deps),
  include_directories: '.',
  dependencies: kernels_deps,
)

subdir('kernels')

nn_deps = [kernels_dep, base_dep, protobuf_dep]
nn_sources = files(
)

nn_dep = declare_dependency(
  link_with: static_library('tl-nn', nn_sources, dependencies: nn_deps),
  include_directories: '.',
  dependencies: nn_deps,
)

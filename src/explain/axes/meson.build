axes_deps = [dsp_dep]
axes_sources = files(
)

axes_dep = declare_dependency(
  link_with: static_library('tl-axes', axes_sources, dependencies: axes_deps),
  include_directories: '.',
  dependencies: axes_deps,
)

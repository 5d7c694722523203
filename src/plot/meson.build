plot_deps = [pipeline_dep, cairo_dep]
plot_sources = files(
)

plot_dep = declare_dependency(
  link_with: static_library('tl-plot', plot_sources, dependencies: plot_deps),
  include_directories: '.',
  dependencies: plot_deps,
)

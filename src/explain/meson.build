subdir('axes')

explain_deps = [axes_dep, nn_dep]
explain_sources = files(
)

explain_dep = declare_dependency(
  link_with: static_library('tl-explain', explain_sources, dependencies: explain_deps),
  include_directories: '.',
  dependencies: explain_deps,
)

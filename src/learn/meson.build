learn_deps = [pipeline_dep]
learn_sources = files(
)

learn_dep = declare_dependency(
  link_with: static_library('tl-learn', learn_sources, dependencies: learn_deps),
  include_directories: '.',
  dependencies: learn_deps,
)

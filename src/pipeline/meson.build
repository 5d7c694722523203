pipeline_deps = [explain_dep, io_dep]
pipeline_sources = files(
)

pipeline_dep = declare_dependency(
  link_with: static_library('tl-pipeline', pipeline_sources, dependencies: pipeline_deps),
  include_directories: '.',
  dependencies: pipeline_deps,
)

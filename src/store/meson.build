store_deps = [pipeline_dep, sqlite_dep]
store_sources = files(
)

store_dep = declare_dependency(
  link_with: static_library('tl-store', store_sources, dependencies: store_deps),
  include_directories: '.',
  dependencies: store_deps,
)

io_deps = [base_dep, matio_dep, sndfile_dep, zlib_dep]
io_sources = files(
)

io_dep = declare_dependency(
  link_with: static_library('tl-io', io_sources, dependencies: io_deps),
  include_directories: '.',
  dependencies: io_deps,
)

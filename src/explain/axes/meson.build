axes_deps = [dsp_dep, zlib_dep]
axes_sources = files(
  'tl-attribution-format.c',
  'tl-attribution.c',
  'tl-axes.c',
  'tl-heat.c',
  'tl-matrix-time.c',
)

axes_dep = declare_dependency(
  # The sums run over every element of every segment, and need the loop vectoriser.
  link_with: static_library('tl-axes', axes_sources, dependencies: axes_deps,
                            override_options: 'optimization=3'),
  include_directories: '.',
  dependencies: axes_deps,
)

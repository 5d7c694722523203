plates_sources = files(
  'tl-average-plates.c',
  'tl-beat-chart.c',
  'tl-dream-plates.c',
  'tl-picture-chart.c',
  'tl-plate.c',
)

plates_dep = declare_dependency(
  link_with: static_library('tl-plates', plates_sources, dependencies: charts_dep),
  include_directories: '.',
  dependencies: charts_dep,
)

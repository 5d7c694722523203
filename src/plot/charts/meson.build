charts_sources = files(
  'tl-chart.c',
  'tl-chart-marks.c',
  'tl-component-chart.c',
  'tl-confusion-chart.c',
  'tl-epoch-axes.c',
  'tl-epoch-image-chart.c',
  'tl-erp-chart.c',
  'tl-line-chart.c',
  'tl-row-chart.c',
  'tl-scalp-chart.c',
  'tl-selection-chart.c',
  'tl-spectrum-chart.c',
)

charts_dep = declare_dependency(
  link_with: static_library('tl-charts', charts_sources, dependencies: plot_dep),
  include_directories: '.',
  dependencies: plot_dep,
)

plot_deps = [events_dep, cairo_dep]
plot_sources = files(
  'tl-calipers.c',
  'tl-canvas.c',
  'tl-color.c',
  'tl-contrast-style.c',
  'tl-derive.c',
  'tl-display.c',
  'tl-envelope.c',
  'tl-feature-table.c',
  'tl-figure.c',
  'tl-grid.c',
  'tl-input-axis.c',
  'tl-input-plot.c',
  'tl-input-units.c',
  'tl-montage-setup.c',
  'tl-montage.c',
  'tl-overview-plot.c',
  'tl-plot-style.c',
  'tl-polyline.c',
  'tl-range-spectra.c',
  'tl-raster.c',
  'tl-removal-plot.c',
  'tl-saved-montage.c',
  'tl-scalogram-plot.c',
  'tl-scalp-plot.c',
  'tl-scene.c',
  'tl-ticks.c',
  'tl-timeline.c',
  'tl-topography.c',
  'tl-trace-ecg.c',
  'tl-trace-heat.c',
  'tl-trace-lanes.c',
  'tl-trace-marks.c',
  'tl-trace-page.c',
  'tl-trace-plot.c',
  'tl-trace-scales.c',
  'tl-wording.c',
)

plot_dep = declare_dependency(
  link_with: static_library('tl-plot', plot_sources, dependencies: plot_deps),
  include_directories: '.',
  dependencies: plot_deps,
)

subdir('charts')
subdir('plates')

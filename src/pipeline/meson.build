pipeline_deps = [explain_dep, io_dep]
pipeline_sources = files(
  'tl-analysis-export.c',
  'tl-analysis-run.c',
  'tl-analysis.c',
  'tl-bundle.c',
  'tl-card.c',
  'tl-exclusions.c',
  'tl-familiarity.c',
  'tl-feeder.c',
  'tl-fitted.c',
  'tl-inspect.c',
  'tl-layout.c',
  'tl-model-info.c',
  'tl-model.c',
  'tl-quality.c',
  'tl-recipe.c',
  'tl-representation-bands.c',
  'tl-representation-spectrum.c',
  'tl-representation-wavelet.c',
  'tl-representation.c',
  'tl-results.c',
  'tl-scalogram.c',
  'tl-segment-plan-format.c',
  'tl-segment-plan.c',
  'tl-signal.c',
  'tl-summary.c',
)

pipeline_dep = declare_dependency(
  link_with: static_library('tl-pipeline', pipeline_sources, data_resources, dependencies: pipeline_deps),
  include_directories: '.',
  dependencies: pipeline_deps,
)

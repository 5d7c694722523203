learn_deps = [pipeline_dep]
learn_sources = files(
  'tl-cohort.c',
  'tl-dataset.c',
  'tl-example.c',
  'tl-experiment.c',
  'tl-fit.c',
  'tl-fold-relevance.c',
  'tl-fold-scores.c',
  'tl-inputs.c',
  'tl-logistic.c',
  'tl-metrics.c',
  'tl-passes.c',
  'tl-propensity.c',
  'tl-split.c',
  'tl-spool.c',
  'tl-study.c',
  'tl-train.c',
)

learn_dep = declare_dependency(
  link_with: static_library('tl-learn', learn_sources, dependencies: learn_deps),
  include_directories: '.',
  dependencies: learn_deps,
)

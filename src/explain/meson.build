subdir('axes')

explain_deps = [axes_dep, nn_dep]
explain_sources = files(
  'tl-cam.c',
  'tl-check.c',
  'tl-dream.c',
  'tl-explainer.c',
  'tl-geometry.c',
  'tl-integrated-gradients.c',
  'tl-lrp.c',
  'tl-method.c',
  'tl-occlusion.c',
  'tl-pieces.c',
  'tl-ranks.c',
  'tl-rules.c',
  'tl-verdicts.c',
)

explain_dep = declare_dependency(
  link_with: static_library(
    'tl-explain',
    explain_sources,
    kwargs: vectorised_loops,
    dependencies: explain_deps,
  ),
  include_directories: '.',
  dependencies: explain_deps,
)

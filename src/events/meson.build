events_sources = files(
  'tl-decomposition-format.c',
  'tl-decomposition.c',
  'tl-epoch-settings.c',
  'tl-epochs-facts.c',
  'tl-epochs.c',
  'tl-ersp.c',
  'tl-mixed.c',
  'tl-scalp-channels.c',
  'tl-trial-reader.c',
)

events_dep = declare_dependency(
  link_with: static_library('tl-events', events_sources, dependencies: pipeline_dep),
  include_directories: '.',
  dependencies: pipeline_dep,
)

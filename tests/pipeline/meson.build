test_signals_dep = declare_dependency(
  link_with: static_library(
    'tl-test-signals',
    'tl-test-signals.c',
    dependencies: [pipeline_dep, support_dep],
  ),
  include_directories: '.',
  dependencies: pipeline_dep,
)

suites += {'suite': 'pipeline', 'names': ['planted-ecg', 'planted-flanker'], 'deps': [learn_dep, plates_dep, test_signals_dep]}
suites += {
  'suite': 'pipeline',
  'names': ['analysis', 'beats', 'model', 'recipe', 'segments'],
  'deps': [test_signals_dep],
}

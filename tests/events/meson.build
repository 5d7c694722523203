planted_dep = declare_dependency(
  sources: files('tl-test-planted.c'),
  include_directories: '.',
  dependencies: test_signals_dep,
)

suites += {'suite': 'events', 'names': ['components'], 'deps': [test_signals_dep]}
suites += {
  'suite': 'events',
  'names': ['epochs'],
  'deps': [events_dep, planted_dep],
  'programs': [cli_program],
}

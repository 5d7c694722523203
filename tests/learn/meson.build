suites += {
  'suite': 'learn',
  'names': ['cohort', 'example', 'fit', 'metrics', 'study'],
  'deps': [learn_dep, test_signals_dep],
}

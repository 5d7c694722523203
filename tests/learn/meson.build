suites += {
  'suite': 'learn',
  'names': ['cohort', 'example', 'features', 'fit', 'learners', 'metrics', 'study'],
  'deps': [learn_dep, test_signals_dep],
}

subdir('axes')

suites += {
  'suite': 'explain',
  'names': ['check', 'methods', 'settings'],
  'deps': [explain_dep, test_network_dep],
}

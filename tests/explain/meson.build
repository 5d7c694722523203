subdir('axes')

suites += {
  'suite': 'explain',
  'names': ['check', 'dream', 'methods', 'settings'],
  'deps': [explain_dep, test_network_dep],
}

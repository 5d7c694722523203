suites += {
  'suite': 'cli',
  'names': ['analyze', 'reading', 'studies'],
  'deps': [test_signals_dep],
  'programs': [cli_program],
}
suites += {'suite': 'cli', 'names': ['languages', 'report'], 'deps': [sample_dep], 'programs': [cli_program]}

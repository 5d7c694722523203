suites += {'suite': 'events', 'names': ['components'], 'deps': [test_signals_dep]}

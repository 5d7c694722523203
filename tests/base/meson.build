suites += {'suite': 'base', 'names': ['base'], 'deps': []}

suites += {'suite': 'explain/axes', 'names': ['attribution'], 'deps': [axes_dep]}

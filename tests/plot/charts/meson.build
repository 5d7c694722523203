suites += {'suite': 'plot/charts', 'names': ['charts'], 'deps': [charts_dep, easel_dep]}

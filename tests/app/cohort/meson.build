suites += {'suite': 'app/cohort', 'names': ['page'], 'deps': [desk_dep]}

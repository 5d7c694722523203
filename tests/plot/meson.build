easel_deps = [plot_dep, support_dep]
easel_dep = declare_dependency(
  link_with: static_library('tl-easel', 'tl-easel.c', dependencies: easel_deps),
  dependencies: easel_deps,
)

suites += {'suite': 'plot', 'names': ['marks', 'traces', 'heat', 'feature-table', 'montages', 'signals'], 'deps': [easel_dep]}

subdir('charts')

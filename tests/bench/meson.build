bench_program = executable(
  'tracelight-bench',
  'tl-bench-inputs.c',
  'tl-bench-main.c',
  'tl-bench-works.c',
  dependencies: [conv_work_dep, pipeline_dep],
)

benchmark(
  'peers',
  find_program('python3'),
  args: [
    files('bench.py'),
    bench_program,
    '--node-modules',
    meson.project_build_root() / 'node_modules',
  ],
  timeout: 900,
  verbose: true,
)

benchmark(
  'viewer',
  # Debian's own Python is the one that has MNE.
  find_program('/usr/bin/python3', 'python3'),
  args: [
    files('viewer.py'),
    executable('tracelight-bench-viewer', 'tl-bench-viewer.c', dependencies: plot_dep),
  ],
  timeout: 900,
  verbose: true,
)

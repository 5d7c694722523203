fuzz_targets = {
  'recording': io_dep,
  'csv': io_dep,
  'npy': base_dep,
  'onnx': nn_dep,
  'recipe': pipeline_dep,
}

foreach name, dep : fuzz_targets
  source = 'fuzz-@0@.c'.format(name)
  if get_option('fuzz')
    executable('fuzz-' + name, source, dependencies: dep, link_args: '-fsanitize=fuzzer')
  endif
  test(
    name,
    executable(
      'replay-' + name, source, 'replay.c',
      c_args: '-DTL_FUZZ_TARGET="@0@"'.format(name),
      dependencies: [support_dep, dep],
    ),
    suite: 'fuzz',
    env: test_env,
    protocol: 'tap',
    timeout: 600,
  )
endforeach

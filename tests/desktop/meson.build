# It installs the build and tries what arrives, which sanitizers would only slow down.
if get_option('b_sanitize') == 'none'
  test(
    'installed',
    find_program('check-installed'),
    args: ['--build', meson.project_build_root(), get_option('prefix')],
    suite: 'desktop',
    protocol: 'tap',
    timeout: 600,
  )
endif

project(
  'tracelight', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'app.tracelight.Tracelight'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  cc.get_supported_arguments(
    '-Wcast-align', '-Wconversion', '-Wformat=2', '-Wmissing-prototypes',
    '-Wpointer-arith', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
    # Callbacks take parameters they do not need.
    '-Wno-unused-parameter', '-Wno-sign-conversion', '-Wno-missing-field-initializers',
    '-fno-math-errno',
  ),
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DGETTEXT_PACKAGE="tracelight"',
  '-DG_LOG_DOMAIN="Tracelight"',
  '-DTL_APP_ID="@0@"'.format(app_id),
  '-DTL_VERSION="@0@"'.format(meson.project_version()),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  language: 'c',
)

m_dep = cc.find_library('m')
gio_dep = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')
json_dep = dependency('json-glib-1.0', include_type: 'system')
fftw_dep = dependency('fftw3f', include_type: 'system')
sndfile_dep = dependency('sndfile', include_type: 'system')
samplerate_dep = dependency('samplerate', include_type: 'system')
matio_dep = dependency('matio', include_type: 'system', required: false)
# Built with CMake, as in the Flatpak, matio may have no pkg-config file.
if not matio_dep.found()
  matio_dep = cc.find_library('matio', has_headers: 'matio.h')
endif
blas_dep = dependency('openblas', include_type: 'system')
protobuf_dep = dependency('libprotobuf-c', include_type: 'system')
sqlite_dep = dependency('sqlite3', include_type: 'system')
zlib_dep = dependency('zlib', include_type: 'system')
cairo_dep = dependency('pangocairo', include_type: 'system')
gtk_dep = dependency('gtk4', version: '>= 4.8', include_type: 'system')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')

subdir('data')
subdir('resources')
subdir('src')
subdir('po')

# Declared here so that the programs land at the top of the build folder.
cli_program = executable('tracelight-cli', cli_sources, dependencies: cli_deps, install: true)
app_program = executable('tracelight', app_main, dependencies: app_dep, install: true)

# The man page and the shells' completions are made from the program's own help.
if meson.can_run_host_binaries()
  custom_target(
    'cli-manuals',
    output: ['tracelight-cli.1', 'tracelight-cli.bash', '_tracelight-cli', 'tracelight-cli.fish'],
    command: [
      find_program('python3'),
      files('build-aux/describe_cli.py'),
      cli_program,
      files('data/tracelight-cli.1.in'),
      '@OUTDIR@',
    ],
    install: true,
    install_dir: [
      get_option('mandir') / 'man1',
      datadir / 'bash-completion' / 'completions',
      datadir / 'zsh' / 'site-functions',
      datadir / 'fish' / 'vendor_completions.d',
    ],
  )
endif
meson.add_install_script('build-aux/update-caches', datadir)

if get_option('tests')
  subdir('tests')
  subdir('tests/desktop')
endif

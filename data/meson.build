# tl-bundle.c has the assembler include this file: as C source, its models take most of a minute to
# compile. The header names it, and changes whenever it does.
data_resources = custom_target(
  'tl-data-file.h',
  input: gnome.compile_resources('tl-data', 'data.gresource.xml', gresource_bundle: true),
  output: 'tl-data-file.h',
  command: ['sh', '-c', 'echo "/* $(cksum <"$0") */" && echo "$1"', '@INPUT@', '#define TL_DATA_FILE "@INPUT@"'],
  capture: true,
)

datadir = get_option('datadir')
po_folder = meson.project_source_root() / 'po'

# Also compiled into the window, which so runs without being installed.
compiled_schemas = custom_target(
  'compiled-schemas',
  input: app_id + '.gschema.xml',
  output: 'gschemas.compiled',
  command: [
    find_program('glib-compile-schemas'),
    '--strict',
    '--targetdir=@OUTDIR@',
    meson.current_source_dir(),
  ],
)
install_data(app_id + '.gschema.xml', install_dir: datadir / 'glib-2.0' / 'schemas')

foreach file : [
  ['.desktop', 'desktop', 'applications'],
  ['.metainfo.xml', 'xml', 'metainfo'],
]
  i18n.merge_file(
    input: app_id + file[0] + '.in',
    output: app_id + file[0],
    type: file[1],
    po_dir: po_folder,
    install: true,
    install_dir: datadir / file[2],
  )
endforeach
install_data(app_id + '.mime.xml', rename: app_id + '.xml', install_dir: datadir / 'mime' / 'packages')
install_man('tracelight.1')

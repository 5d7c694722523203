app_resources = gnome.compile_resources(
  'tl-app-resources',
  'app.gresource.xml',
  source_dir: ['.', '..', meson.project_build_root()],
  dependencies: compiled_schemas,
  c_name: 'tl_app',
)

icon_folder = get_option('datadir') / 'icons' / 'hicolor'
install_data('icons' / app_id + '.svg', install_dir: icon_folder / 'scalable' / 'apps')
install_data('icons' / app_id + '-symbolic.svg', install_dir: icon_folder / 'symbolic' / 'apps')

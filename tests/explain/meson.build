subdir('axes')

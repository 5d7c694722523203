dsp_deps = [base_dep, fftw_dep, samplerate_dep]
dsp_sources = files(
)

dsp_dep = declare_dependency(
  link_with: static_library('tl-dsp', dsp_sources, dependencies: dsp_deps),
  include_directories: '.',
  dependencies: dsp_deps,
)

dsp_deps = [base_dep, fftw_dep, samplerate_dep]
dsp_sources = files(
  'tl-correlation.c',
  'tl-cwt.c',
  'tl-fft.c',
  'tl-filter.c',
  'tl-resample.c',
  'tl-spectrum.c',
  'tl-wavelet.c',
)

dsp_dep = declare_dependency(
  link_with: static_library('tl-dsp', dsp_sources, dependencies: dsp_deps),
  include_directories: '.',
  dependencies: dsp_deps,
)

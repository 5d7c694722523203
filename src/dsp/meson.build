dsp_deps = [base_dep, fftw_dep, samplerate_dep]
dsp_sources = files(
  'tl-blink.c',
  'tl-correlation.c',
  'tl-covariance.c',
  'tl-cross-spectra.c',
  'tl-cwt.c',
  'tl-features.c',
  'tl-fft.c',
  'tl-filter-bank.c',
  'tl-filter-design.c',
  'tl-filter.c',
  'tl-fir.c',
  'tl-ica.c',
  'tl-morlet.c',
  'tl-overhang.c',
  'tl-picard.c',
  'tl-prototype.c',
  'tl-qrs.c',
  'tl-resample.c',
  'tl-scatter.c',
  'tl-spectrum.c',
  'tl-wavelet.c',
  'tl-welch.c',
)
dsp_kernel_source = files('tl-dsp-kernels.c')
# Without this, GCC at -O2 vectorises only loops whose length it knows.
dsp_args = ['-ftree-vectorize']

dsp_kernels = []
foreach isa, flags : isa_variants
  dsp_kernels += static_library(
    'tl-dsp-' + isa,
    dsp_kernel_source,
    'tl-picard-score.c',
    c_args: dsp_args + flags,
    dependencies: base_dep,
  )
endforeach

dsp_dep = declare_dependency(
  link_with: static_library(
    'tl-dsp',
    dsp_sources,
    c_args: dsp_args,
    link_with: dsp_kernels,
    dependencies: dsp_deps,
  ),
  include_directories: '.',
  dependencies: dsp_deps,
)

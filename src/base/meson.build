base_deps = [blas_dep, gio_dep, json_dep, m_dep, dependency('threads')]
base_sources = files(
  'tl-base.c',
  'tl-cpu.c',
  'tl-english.c',
  'tl-input-file.c',
  'tl-json.c',
  'tl-matmul.c',
  'tl-npy.c',
  'tl-output-file.c',
  'tl-parallel.c',
  'tl-random.c',
  'tl-shape.c',
  'tl-stats.c',
)

base_dep = declare_dependency(
  link_with: static_library(
    'tl-base',
    base_sources,
    c_args: '-DTL_LOCALEDIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
    dependencies: base_deps,
  ),
  include_directories: '.',
  dependencies: base_deps,
)

# A layer compiles its vector kernels once for each row here and picks one at run time (tl-cpu.h).
# TL_ISA_SUFFIX names the copy; TL_VECTOR_LANES is the number of floats in a register.
isa_variants = {'portable': ['-DTL_ISA_SUFFIX=portable', '-DTL_VECTOR_LANES=4']}
if host_machine.cpu_family() == 'x86_64'
  isa_variants += {
    'avx2': ['-DTL_ISA_SUFFIX=avx2', '-DTL_VECTOR_LANES=8', '-mavx2', '-mfma'],
    'avx512': ['-DTL_ISA_SUFFIX=avx512', '-DTL_VECTOR_LANES=16', '-mavx512f', '-mavx512vl',
               '-mavx512bw', '-mavx512dq', '-mfma'],
  }
endif

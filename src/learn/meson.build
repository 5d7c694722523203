# libsvm has no pkg-config file, and distributions differ on where its header goes.
svm_dep = cc.find_library('svm')
if not cc.has_header('libsvm/svm.h')
  cc.has_header('svm.h', required: true)
  svm_dep = declare_dependency(dependencies: svm_dep, compile_args: '-DTL_SVM_HEADER_AT_TOP')
endif
xgboost_dep = dependency('xgboost', required: get_option('xgboost'), include_type: 'system')

learn_deps = [pipeline_dep, svm_dep]
learn_sources = files(
  'classical/tl-bayes.c',
  'classical/tl-kernel.c',
  'classical/tl-platt.c',
  'classical/tl-reduction.c',
  'classical/tl-smote.c',
  'classical/tl-svm.c',
  'classical/tl-vectors.c',
  'classical/tl-wiring.c',
  'tl-classical.c',
  'tl-cohort.c',
  'tl-comparison.c',
  'tl-dataset.c',
  'tl-example.c',
  'tl-experiment.c',
  'tl-fit.c',
  'tl-fold-relevance.c',
  'tl-fold-scores.c',
  'tl-inputs.c',
  'tl-logistic.c',
  'tl-metrics.c',
  'tl-passes.c',
  'tl-propensity.c',
  'tl-split.c',
  'tl-spool.c',
  'tl-study.c',
  'tl-train.c',
)

if xgboost_dep.found()
  learn_sources += files('classical/tl-booster.c', 'classical/tl-stack.c')
  learn_deps += declare_dependency(dependencies: xgboost_dep, compile_args: '-DTL_HAVE_XGBOOST')
else
  learn_sources += files('classical/tl-stack-absent.c')
endif

learn_folders = include_directories('.', 'classical')
learn_dep = declare_dependency(
  link_with: static_library(
    'tl-learn',
    learn_sources,
    include_directories: learn_folders,
    dependencies: learn_deps,
  ),
  include_directories: learn_folders,
  dependencies: learn_deps,
)

# Not sanitized itself: it is loaded into programs that are, and into Python, which is not.
fake_kernel = shared_module(
  'preload',
  'preload.c',
  name_prefix: '',
  dependencies: [threads_dep, cc.find_library('dl', required: false)],
  override_options: ['b_sanitize=none'],
  build_by_default: false,
)

builtin_layouts = custom_target(
  input: files(
    'builtin/clock.json',
    'builtin/status-small.json',
  ),
  output: 'builtin_layouts.c',
  command: [embed, 'builtin_layouts', '@OUTPUT@', '@INPUT@'],
)

scene_dep = declare_dependency(
  link_with: static_library(
    'scene',
    'blob.c',
    'builtin.c',
    'check.c',
    'item.c',
    'items.c',
    'lists.c',
    'live.c',
    'machine.c',
    'paint.c',
    'path.c',
    'qr.c',
    'render.c',
    'schema.c',
    'screens.c',
    'template.c',
    builtin_layouts,
    dependencies: [gfx_dep, dependency('qrcodegen')],
  ),
  dependencies: gfx_dep,
)

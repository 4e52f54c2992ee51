unicode_tables = custom_target(
  output: 'unicode_tables.h',
  command: find_program('unicode_tables.py'),
  capture: true,
)

gfx_dep = declare_dependency(
  link_with: static_library(
    'gfx',
    'canvas.c',
    'face.c',
    'fontfiles.c',
    'fonts.c',
    'frame.c',
    'glyphs.c',
    'icons.c',
    'meters.c',
    'passage.c',
    'shapes.c',
    'text.c',
    'unicode.c',
    unicode_tables,
    dependencies: [proto_dep, math_dep, dependency('freetype2', include_type: 'system')],
  ),
  dependencies: [proto_dep, math_dep],
)

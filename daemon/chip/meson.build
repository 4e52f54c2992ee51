chip_dep = declare_dependency(
  link_with: static_library(
    'chip',
    'chip.c',
    'controller.c',
    'cover.c',
    'cursor.c',
    'describe.c',
    'ld7032.c',
    'packer.c',
    'paged.c',
    'ram.c',
    'route.c',
    'scroll.c',
    'wire.c',
    dependencies: gfx_dep,
  ),
  dependencies: gfx_dep,
)

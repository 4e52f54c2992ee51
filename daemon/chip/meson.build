chip_dep = declare_dependency(
  link_with: static_library(
    'chip',
    'chip.c',
    'controller.c',
    'describe.c',
    'ld7032.c',
    'paged.c',
    'wire.c',
    dependencies: gfx_dep,
  ),
  dependencies: gfx_dep,
)

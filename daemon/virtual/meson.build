virtual_dep = declare_dependency(
  link_with: static_library(
    'virtual',
    'core.c',
    'ld7032.c',
    'paged.c',
    'paged_glass.c',
    'paged_opcodes.c',
    'paged_ram.c',
    'parallel.c',
    'rails.c',
    'rules.c',
    'sheet.c',
    'virtual_panel.c',
    dependencies: gfx_dep,
  ),
  dependencies: gfx_dep,
)

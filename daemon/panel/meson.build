panel_uses = [chip_dep, bus_dep, virtual_dep, threads_dep]
panel_dep = declare_dependency(
  link_with: static_library(
    'panel',
    'panel.c',
    'sequencer.c',
    'trace.c',
    'worker.c',
    dependencies: panel_uses,
  ),
  dependencies: panel_uses,
)

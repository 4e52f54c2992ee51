config_uses = [panel_dep, care_dep]
config_dep = declare_dependency(
  link_with: static_library(
    'config',
    'config.c',
    'library.c',
    'lines.c',
    'model.c',
    'section.c',
    'settings.c',
    'steps.c',
    'values.c',
    builtin_profiles,
    dependencies: config_uses,
  ),
  dependencies: config_uses,
)

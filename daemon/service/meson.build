# No I/O and no clock: what the property tests and the fuzzers drive.
display_uses = [config_dep, scene_dep, care_dep, panel_dep]
display_dep = declare_dependency(
  link_with: static_library(
    'display',
    'display.c',
    'inbox.c',
    'requests.c',
    'stored.c',
    'tuning.c',
    'varlink.c',
    dependencies: display_uses,
  ),
  dependencies: display_uses,
)

interface_files = custom_target(
  input: [meson.project_source_root() / 'proto/io.oledd.varlink', 'org.varlink.service.varlink'],
  output: 'interface_files.c',
  command: [embed, 'interface_files', '@OUTPUT@', '@INPUT@'],
)

oledd = executable(
  'oledd',
  'answers.c',
  'clients.c',
  'connection.c',
  'driver.c',
  'idle_file.c',
  'listener.c',
  'log.c',
  'logind.c',
  'main.c',
  'methods.c',
  'options.c',
  'output.c',
  'outputs.c',
  'pending.c',
  'presses.c',
  'room.c',
  'service.c',
  'shortcut.c',
  'store.c',
  'tasks.c',
  interface_files,
  dependencies: [
    display_dep,
    math_dep,
    # libev has no pkg-config file.
    cc.find_library('ev', has_headers: 'ev.h'),
    dependency('libsystemd'),
  ],
  install: true,
)

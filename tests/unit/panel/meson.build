setups_dep = declare_dependency(
  link_with: static_library(
    'setups',
    'setups.c',
    include_directories: include_directories('..'),
    c_args: '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
    dependencies: [config_dep, cmocka_dep],
    build_by_default: false,
  ),
  dependencies: config_dep,
)

foreach name : ['faults', 'power', 'worker']
  unit_tests += {'panel' / name: [setups_dep]}
endforeach

gpiod_dep = dependency('libgpiod', version: '>=1.5')
bus_needs = [proto_dep, virtual_dep, gpiod_dep, threads_dep]

bus_dep = declare_dependency(
  link_with: static_library(
    'bus',
    'bus.c',
    'button.c',
    'clock.c',
    gpiod_dep.version().version_compare('>=2') ? 'gpio_v2.c' : 'gpio_v1.c',
    'i2c.c',
    'lines.c',
    'locate.c',
    'node.c',
    'parallel.c',
    'pin.c',
    'spi.c',
    'virtual.c',
    dependencies: bus_needs,
  ),
  dependencies: bus_needs,
)

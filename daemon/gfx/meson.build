gfx_dep = declare_dependency(
  link_with: static_library('gfx', 'frame.c', dependencies: proto_dep),
  dependencies: proto_dep,
)

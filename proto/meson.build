cjson_dep = dependency('libcjson')
embed = find_program('embed')

proto_dep = declare_dependency(include_directories: includes, dependencies: cjson_dep)

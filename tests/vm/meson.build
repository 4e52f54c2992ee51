executable('decode', 'decode.c', dependencies: virtual_dep, build_by_default: false)

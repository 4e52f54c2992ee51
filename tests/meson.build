if not get_option('tests')
  subdir_done()
endif

cmocka_dep = dependency('cmocka', required: false, disabler: true)

subdir('unit')
subdir('system')
subdir('fuzz')
subdir('bench')
subdir('vm')

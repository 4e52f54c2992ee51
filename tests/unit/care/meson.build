foreach name : ['ink', 'ladder', 'quiet', 'saver', 'shift', 'wear']
  unit_tests += {'care' / name: [care_dep]}
endforeach
unit_tests += {
  'care/mixes': [display_dep, setups_dep],
  'care/year': [display_dep, setups_dep, declare_dependency(link_args: '-Wl,--wrap=gethostname')],
}

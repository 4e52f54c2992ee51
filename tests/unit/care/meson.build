foreach name : ['ink', 'ladder', 'quiet', 'saver', 'shift', 'wear']
  unit_tests += {'care' / name: [care_dep]}
endforeach

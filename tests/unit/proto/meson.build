foreach name : ['base64', 'fields', 'framer', 'json', 'problem', 'textfile', 'units', 'utf8']
  unit_tests += {'proto' / name: [proto_dep]}
endforeach

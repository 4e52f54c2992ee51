unit_tests += {'bus/bus': [bus_dep]}

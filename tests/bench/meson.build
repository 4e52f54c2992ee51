executable('plan-time', 'plan_time.c', dependencies: chip_dep, build_by_default: false)

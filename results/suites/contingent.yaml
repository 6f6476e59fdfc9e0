# The public contingent benchmarks. BENCHMARKS holds FAMILY/INSTANCE/{domain,problem}.pddl.
title: The contingent track
limits: {time: 20s, memory: 2g}
variables: {BENCHMARKS: null, CPOR: null, CONTINGENT_FF: null, POND: null}

instances: ["{BENCHMARKS}/*/*"]

engines:
  - {engine: auto, name: ascplan, show: [time, size, height, strategy]}
  - {engine: asp, show: [time, size, height]}
  - name: anytime
    engine: auto
    arguments: --anytime --time-limit 10s
    on-request: true
    show: [size, height]

planners:
  - name: cpor
    dialect: cpor
    command: "{CPOR} {domain} {problem}"
    success: digraph
  - name: contingent-ff
    dialect: cff
    # With helpful actions it is faster but incomplete, so it gets a second try without them.
    command:
      - sh
      - -c
      - '"$@" -H > first; if grep -q "found plan" first; then cat first; else "$@"; fi'
      - sh
      - "{CONTINGENT_FF}"
      - -a
      - 1
      - -h
      - 2
      - -o
      - "{domain}"
      - -f
      - "{problem}"
    success: found plan as follows
  - name: pond
    dialect: pond
    command: "{POND} {domain} {problem} -s aostar -h lugrp"
    success: Solution was found

# The paper's claim that static laws are better kept than compiled away. Our engines get each task as
# it is written, and the others its translation. `make bench-laws` generates TASKS/FAMILY/N.
title: Static laws and derived predicates, kept and compiled away
limits: {time: 10s, memory: 2g}
scaling: true
variables: {TASKS: null, CFF: null, CONTINGENT_FF: null, POND: null}

instances: ["{TASKS}/*/*"]

engines:
  - {engine: auto, name: ascplan, show: [time, size, height, input]}
  - {engine: asp, show: [time, size]}

planners:
  - name: cff
    translate: cff
    command: "{CFF} -o {domain} -f {problem}"
    success: found legal plan
    show: [time, input]
  - name: contingent-ff
    translate: cff
    # With the options of the contingent track it takes these tasks for unsolvable.
    command: "{CONTINGENT_FF} -o {domain} -f {problem}"
    success: found plan as follows
    show: [time, input]
  - name: pond
    translate: pond
    command: "{POND} {domain} {problem} -s aostar -h lugrp"
    success: Solution was found
    show: [time, input]

notes:
  - >-
    The other planners get each task from "ascplan translate", whose time is not counted. Conformant-FF
    cannot sense, which chain and tree need. A planner is not run on the sizes above one that it fails.

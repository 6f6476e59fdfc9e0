# The public conformant benchmarks. BENCHMARKS holds FAMILY/INSTANCE/{domain,problem}.pddl.
title: The conformant track
limits: {time: 20s, memory: 2g}
variables: {BENCHMARKS: null, T0: null, PYTHON2: python2, T1: null, CFF: null, POND: null}

instances: ["{BENCHMARKS}/*/*"]

engines:
  - {engine: auto, name: ascplan, show: [time, size, strategy]}
  - {engine: asp, show: [time, size]}
  - name: anytime
    engine: auto
    arguments: --anytime --time-limit 10s
    on-request: true
    show: [size]

planners:
  - name: t0
    dialect: t0
    environment: {TRANSLATOR_HOME: "{T0.folder}"}
    command: "{PYTHON2} {T0} -l r -s t0:inf {domain} {problem}"
    success: PLAN_LENGTH
    show: [time, size]
  - name: t1
    dialect: cff
    # T1 looks for its compiler in the working folder.
    prepare: ["ln -s {T1.folder}/libdnnf ."]
    command: "{T1} -p -x -S dqbfs -W 1 -d {domain} -i {problem}"
    plan-file: planner.result
    success: Plan found
    show: [time, size]
  - name: cff
    dialect: cff
    command: "{CFF} -o {domain} -f {problem}"
    success: found legal plan
    show: [time, size]
  - name: pond
    dialect: pond
    command: "{POND} {domain} {problem} -s astar -h lugrp"
    success: Plan Length is
    show: [time, size]

# The paper's Table 3. Each row tells `paper` its least bounds; the other engines are told nothing.
title: Conditional planning, the paper's Table 3
limits: {time: 60s, memory: 4g}
variables: {POND: null}

engines:
  - {engine: paper, show: [time]}
  - {engine: asp, show: [time, height, width]}
  - {engine: auto, show: [time, height, width]}
  - {engine: auto, name: optimal, arguments: --optimal, show: [time, height]}

planners:
  - name: pond
    translate: pond
    command: "{POND} {domain} {problem} -s aostar -h lugrp"
    success: Solution was found
    show: [time]

speed-ups:
  - {of: asp, over: paper, above: 0.1s}

published:
  source: >-
    Table 3 of Tu, Son and Baral, "Reasoning and Planning with Sensing Actions, Incomplete
    Information, and Static Causal Laws using Answer Set Programming". They are seconds on a
    2.4 GHz machine with 768 MB, and cannot be compared with the measured columns. TO is a timeout
    after 30 minutes, and AB an abnormal end.
  columns: [bounds, cmodels, smodels, SGP, POND, MBP]
  least-height: bounds

notes:
  - >-
    MED, SICK and RINGS observe several atoms with one action. The 2023 fork of POND branches only
    two ways, and so finds no plan where an observation has more outcomes.

instances:
  - name: BTS1(2)
    path: ../../pddl/conditional/bts1/2
    arguments: {paper: --height 2 --width 2}
    published: [2x2, 0.166, 0.088, 0.11, 0.188, 0.047]
  - name: BTS1(4)
    path: ../../pddl/conditional/bts1/4
    arguments: {paper: --height 4 --width 4}
    published: [4x4, 0.808, 1.697, 0.22, 0.189, 0.048]
  - name: BTS1(6)
    path: ../../pddl/conditional/bts1/6
    arguments: {paper: --height 6 --width 6}
    published: [6x6, 5.959, 83.245, 2.44, 0.233, 0.055]
  - name: BTS1(8)
    path: ../../pddl/conditional/bts1/8
    arguments: {paper: --height 8 --width 8}
    published: [8x8, 25.284, TO, 24.24, 0.346, 0.076]
  - name: BTS1(10)
    path: ../../pddl/conditional/bts1/10
    arguments: {paper: --height 10 --width 10}
    published: [10x10, 85.476, TO, TO, 0.918, 0.384]
  - name: BTS2(2)
    path: ../../pddl/conditional/bts2/2
    arguments: {paper: --height 2 --width 2}
    published: [2x2, 0.39, 0.102, 0.19, 0.186, 0.038]
  - name: BTS2(4)
    path: ../../pddl/conditional/bts2/4
    arguments: {paper: --height 4 --width 4}
    published: [4x4, 1.143, 3.858, 0.32, 0.198, 0.067]
  - name: BTS2(6)
    path: ../../pddl/conditional/bts2/6
    arguments: {paper: --height 6 --width 6}
    published: [6x6, 19.478, 1515.288, 3.23, 0.253, 2.163]
  - name: BTS2(8)
    path: ../../pddl/conditional/bts2/8
    arguments: {paper: --height 8 --width 8}
    published: [8x8, 245.902, TO, 25.5, 0.452, 109.867]
  - name: BTS2(10)
    path: ../../pddl/conditional/bts2/10
    arguments: {paper: --height 10 --width 10}
    published: [10x10, 345.498, TO, TO, 1.627, 178.823]
  - name: BTS3(2)
    path: ../../pddl/conditional/bts3/2
    arguments: {paper: --height 2 --width 2}
    published: [2x2, 0.357, 0.13, 0.22, 0.185, 0.082]
  - name: BTS3(4)
    path: ../../pddl/conditional/bts3/4
    arguments: {paper: --height 4 --width 4}
    published: [4x4, 1.099, 5.329, 0.44, 0.195, 1.93]
  - name: BTS3(6)
    path: ../../pddl/conditional/bts3/6
    arguments: {paper: --height 6 --width 6}
    published: [6x6, 7.055, TO, 3.89, 0.258, 147.76]
  - name: BTS3(8)
    path: ../../pddl/conditional/bts3/8
    arguments: {paper: --height 8 --width 8}
    published: [8x8, 56.246, TO, 28.41, 0.549, AB]
  - name: BTS3(10)
    path: ../../pddl/conditional/bts3/10
    arguments: {paper: --height 10 --width 10}
    published: [10x10, 248.171, TO, TO, 2.675, AB]
  - name: BTS4(2)
    path: ../../pddl/conditional/bts4/2
    arguments: {paper: --height 2 --width 2}
    published: [2x2, 0.236, 0.149, 0.26, 0.194, 0.098]
  - name: BTS4(4)
    path: ../../pddl/conditional/bts4/4
    arguments: {paper: --height 4 --width 4}
    published: [4x4, 1.696, 3.556, 0.64, 0.191, AB]
  - name: BTS4(6)
    path: ../../pddl/conditional/bts4/6
    arguments: {paper: --height 6 --width 6}
    published: [6x6, 13.966, 149.723, 4.92, 0.264, AB]
  - name: BTS4(8)
    path: ../../pddl/conditional/bts4/8
    arguments: {paper: --height 8 --width 8}
    published: [8x8, 115.28, TO, 30.34, 0.708, AB]
  - name: BTS4(10)
    path: ../../pddl/conditional/bts4/10
    arguments: {paper: --height 10 --width 10}
    published: [10x10, 126.439, TO, TO, 4.051, AB]
  - name: MED(1)
    path: ../../pddl/conditional/med/1
    arguments: {paper: --height 1 --width 1}
    published: [1x1, 1.444, 1.434, 0.09, 0.187, 0.048]
  - name: MED(2)
    path: ../../pddl/conditional/med/2
    arguments: {paper: --height 3 --width 2}
    published: [5x5, 35.989, 9.981, 0.59, 0.193, 0.047]
    note: >-
      The paper has 5x5 for MED(2) to MED(5) and does not give their initial states. Here MED(k)
      leaves k of five illnesses open, so it needs k leaves, and one test tells two illnesses
      apart. The least bounds are 3x2, 5x3, 5x4 and 5x5.
  - name: MED(3)
    path: ../../pddl/conditional/med/3
    arguments: {paper: --height 5 --width 3}
    published: [5x5, 42.791, 9.752, 1.39, 0.2, 0.049]
  - name: MED(4)
    path: ../../pddl/conditional/med/4
    arguments: {paper: --height 5 --width 4}
    published: [5x5, 39.501, 10.118, 7.18, 0.205, 0.049]
  - name: MED(5)
    path: ../../pddl/conditional/med/5
    arguments: {paper: --height 5 --width 5}
    published: [5x5, 35.963, 9.909, 44.64, AB, 0.05]
  - name: SICK(2)
    path: ../../pddl/conditional/sick/2
    arguments: {paper: --height 3 --width 2}
    published: [3x2, 0.234, 0.121, 0.21, 0.189, 0.045]
  - name: SICK(4)
    path: ../../pddl/conditional/sick/4
    arguments: {paper: --height 3 --width 4}
    published: [3x4, 0.901, 0.797, 10.29, 0.19, 0.048]
  - name: SICK(6)
    path: ../../pddl/conditional/sick/6
    arguments: {paper: --height 3 --width 6}
    published: [3x6, 5.394, 3.9, TO, 0.201, 0.059]
  - name: SICK(8)
    path: ../../pddl/conditional/sick/8
    arguments: {paper: --height 3 --width 8}
    published: [3x8, 17.18, 14.025, TO, 0.221, 0.129]
  - name: SICK(10)
    path: ../../pddl/conditional/sick/10
    arguments: {paper: --height 3 --width 10}
    published: [3x10, 82.179, 43.709, TO, 0.261, 0.778]
  - name: RINGS(1)
    path: ../../pddl/conditional/rings/1
    arguments: {paper: --height 3 --width 3}
    published: [3x3, 0.768, 0.14, 0.67, 0.198, 0.045]
  - name: RINGS(2)
    path: ../../pddl/conditional/rings/2
    arguments: {paper: --height 7 --width 9}
    published: [7x9, 1386.299, TO, TO, 0.206, 0.057]
  - name: RINGS(3)
    path: ../../pddl/conditional/rings/3
    arguments: {paper: --height 11 --width 27}
    published: [11x27, TO, TO, TO, 0.391, 0.207]
  - name: RINGS(4)
    path: ../../pddl/conditional/rings/4
    arguments: {paper: --height 15 --width 81}
    published: [15x64, TO, TO, TO, 3.054, 3.168]
    note: >-
      The paper has 15x64, but each window is in one of three states that call for different
      actions, so there are 3^4 = 81 leaves.
  - name: DOMS(1)
    path: ../../pddl/conditional/doms/1
    arguments: {paper: --height 3 --width 2}
    published: [3x1, 0.117, 0.203, 0.11, 0.08, 0.043]
    note: >-
      The paper has 3x1, but the plan senses once and so has two leaves.
  - name: DOMS(2)
    path: ../../pddl/conditional/doms/2
    arguments: {paper: --height 5 --width 4}
    published: [5x4, 0.306, 0.325, 48.82, 0.183, 0.048]
  - name: DOMS(3)
    path: ../../pddl/conditional/doms/3
    arguments: {paper: --height 7 --width 8}
    published: [7x8, 3.646, 53.91, TO, 0.19, 0.057]
  - name: DOMS(4)
    path: ../../pddl/conditional/doms/4
    arguments: {paper: --height 9 --width 16}
    published: [9x16, 87.639, TO, TO, 0.248, 0.101]
  - name: DOMS(5)
    path: ../../pddl/conditional/doms/5
    arguments: {paper: --height 11 --width 32}
    published: [11x32, TO, TO, TO, 0.687, 0.486]

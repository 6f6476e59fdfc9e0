# The paper's Table 2. Each row tells `paper` its least bounds; the other engines are told nothing.
title: Conformant planning, the paper's Table 2
limits: {time: 60s, memory: 4g}
variables: {CFF: null, POND: null}

engines:
  - {engine: paper, show: [time]}
  - {engine: asp, show: [time, height]}
  - {engine: auto, show: [time, height]}
  - {engine: auto, name: optimal, arguments: --optimal, show: [time, height]}

planners:
  - name: cff
    translate: cff
    command: "{CFF} -o {domain} -f {problem}"
    success: found legal plan
    show: [time]
  - name: pond
    translate: pond
    command: "{POND} {domain} {problem} -s astar -h lugrp"
    success: Plan Length is
    show: [time]

speed-ups:
  - {of: asp, over: paper, above: 0.1s}

published:
  source: >-
    Table 2 of Tu, Son and Baral, "Reasoning and Planning with Sensing Actions, Incomplete
    Information, and Static Causal Laws using Answer Set Programming". They are seconds on a
    2.4 GHz machine with 768 MB, and cannot be compared with the measured columns. TO is a timeout
    after 30 minutes.
  columns: [length, cmodels, smodels, DLV-K, CMBP, SGP, CFF, KACMBP]
  least-height: length

instances:
  - name: BT(2)
    path: ../../pddl/conformant/bt/2
    arguments: {paper: --height 2 --width 1}
    published: [2, 0.06, 0.03, 0.01, 0.03, 0.04, 0.02, 0.12]
  - name: BT(4)
    path: ../../pddl/conformant/bt/4
    arguments: {paper: --height 4 --width 1}
    published: [4, 0.04, 0.06, 0.03, 0.03, 0.27, 0.04, 0.12]
  - name: BT(6)
    path: ../../pddl/conformant/bt/6
    arguments: {paper: --height 6 --width 1}
    published: [6, 0.05, 0.12, 0.18, 0.04, 0.42, 0.09, 0.1]
  - name: BT(8)
    path: ../../pddl/conformant/bt/8
    arguments: {paper: --height 8 --width 1}
    published: [8, 0.10, 0.33, 1.47, 0.10, 1.04, 0.10, 0.11]
  - name: BT(10)
    path: ../../pddl/conformant/bt/10
    arguments: {paper: --height 10 --width 1}
    published: [10, 0.12, 2.54, 11.37, 0.50, 2.13, 0.13, 0.11]
  - name: BMT(2,2)
    path: ../../pddl/conformant/bmt/2-2
    arguments: {paper: --height 2 --width 1}
    published: [2, 0.04, 0.04, 0.01, 0.03, 0.07, 0.02, 0.07]
  - name: BMT(4,2)
    path: ../../pddl/conformant/bmt/4-2
    arguments: {paper: --height 4 --width 1}
    published: [4, 0.05, 0.09, 0.03, 0.04, 0.28, 0.03, 0.12]
  - name: BMT(6,2)
    path: ../../pddl/conformant/bmt/6-2
    arguments: {paper: --height 6 --width 1}
    published: [6, 0.11, 0.23, 0.19, 0.05, 0.29, 0.07, 0.10]
  - name: BMT(8,4)
    path: ../../pddl/conformant/bmt/8-4
    arguments: {paper: --height 8 --width 1}
    published: [8, 0.41, 4.70, 1.70, 0.11, 3.14, 0.09, 0.11]
  - name: BMT(10,4)
    path: ../../pddl/conformant/bmt/10-4
    arguments: {paper: --height 10 --width 1}
    published: [10, 0.51, 152.45, 12.18, 0.53, 5.90, 0.12, 0.14]
  - name: BTC(2)
    path: ../../pddl/conformant/btc/2
    arguments: {paper: --height 3 --width 1}
    published: [2, 0.04, 0.04, 0.01, 0.03, 0.44, 0.05, 0.12]
    note: >-
      The paper has 2, but the toilet must be flushed between two dunks. BTC(m) needs 2m-1
      steps, as in its other rows.
  - name: BTC(4)
    path: ../../pddl/conformant/btc/4
    arguments: {paper: --height 7 --width 1}
    published: [7, 0.04, 0.12, 0.33, 0.04, 21.62, 0.06, 0.10]
  - name: BTC(6)
    path: ../../pddl/conformant/btc/6
    arguments: {paper: --height 11 --width 1}
    published: [11, 0.06, 0.33, TO, 0.1, TO, 0.07, 0.11]
  - name: BTC(8)
    path: ../../pddl/conformant/btc/8
    arguments: {paper: --height 15 --width 1}
    published: [15, 0.11, 0.53, TO, 0.79, TO, 0.07, 0.13]
  - name: BTC(10)
    path: ../../pddl/conformant/btc/10
    arguments: {paper: --height 19 --width 1}
    published: [19, 0.12, 468.04, TO, 9.76, TO, 0.13, 0.14]
  - name: BMTC(2,2)
    path: ../../pddl/conformant/bmtc/2-2
    arguments: {paper: --height 2 --width 1}
    published: [2, 0.06, 0.06, 0.01, 0.03, 0.18, 0.05, 0.12]
  - name: BMTC(4,2)
    path: ../../pddl/conformant/bmtc/4-2
    arguments: {paper: --height 6 --width 1}
    published: [6, 0.10, 0.19, 0.17, 0.05, 2.03, 0.04, 0.09]
  - name: BMTC(6,2)
    path: ../../pddl/conformant/bmtc/6-2
    arguments: {paper: --height 10 --width 1}
    published: [10, 0.14, 0.63, 20.02, 0.24, TO, 0.07, 0.12]
  - name: BMTC(8,4)
    path: ../../pddl/conformant/bmtc/8-4
    arguments: {paper: --height 12 --width 1}
    published: [12, 0.56, 60.56, TO, TO, TO, 0.10, 0.12]
  - name: BMTC(10,4)
    path: ../../pddl/conformant/bmtc/10-4
    arguments: {paper: --height 16 --width 1}
    published: [16, 1.44, TO, TO, TO, TO, 0.13, 0.17]
  - name: BTUC(2)
    path: ../../pddl/conformant/btuc/2
    arguments: {paper: --height 4 --width 1}
    published: [4, 0.05, 0.04, 0.02, 0.02, 0.59, 0.03, 0.09]
  - name: BTUC(4)
    path: ../../pddl/conformant/btuc/4
    arguments: {paper: --height 8 --width 1}
    published: [8, 0.04, 0.11, 0.94, 0.04, TO, 0.04, 0.11]
  - name: BTUC(6)
    path: ../../pddl/conformant/btuc/6
    arguments: {paper: --height 12 --width 1}
    published: [12, 0.06, 0.22, 524.3, 0.11, TO, 0.06, 0.11]
  - name: BTUC(8)
    path: ../../pddl/conformant/btuc/8
    arguments: {paper: --height 16 --width 1}
    published: [16, 0.11, 4.7, TO, 0.96, TO, 0.08, 0.12]
  - name: BTUC(10)
    path: ../../pddl/conformant/btuc/10
    arguments: {paper: --height 20 --width 1}
    published: [20, 0.12, TO, TO, 11.58, TO, 0.13, 0.16]
  - name: BMTUC(2,2)
    path: ../../pddl/conformant/bmtuc/2-2
    arguments: {paper: --height 4 --width 1}
    published: [4, 0.06, 0.07, 0.03, 0.03, 16.11, 0.06, 0.11]
  - name: BMTUC(4,2)
    path: ../../pddl/conformant/bmtuc/4-2
    arguments: {paper: --height 8 --width 1}
    published: [8, 0.10, 0.23, 0.24, 0.07, TO, 0.09, 0.14]
  - name: BMTUC(6,2)
    path: ../../pddl/conformant/bmtuc/6-2
    arguments: {paper: --height 12 --width 1}
    published: [12, 0.14, 19.88, 1368.28, 0.43, TO, 0.08, 0.14]
  - name: BMTUC(8,4)
    path: ../../pddl/conformant/bmtuc/8-4
    arguments: {paper: --height 16 --width 1}
    published: [16, 0.56, TO, TO, TO, TO, 0.13, 0.18]
  - name: BMTUC(10,4)
    path: ../../pddl/conformant/bmtuc/10-4
    arguments: {paper: --height 20 --width 1}
    published: [20, 0.63, TO, TO, TO, TO, 0.16, 0.16]
  - name: RING(2)
    path: ../../pddl/conformant/ring/2
    arguments: {paper: --height 5 --width 1}
    published: [5, 0.12, 0.47, 0.201, 0.04, 0.14, 0.05, 0.00]
  - name: RING(4)
    path: ../../pddl/conformant/ring/4
    arguments: {paper: --height 11 --width 1}
    published: [11, 0.21, 6.76, 0.638, 0.05, 2.28, 0.09, 0.12]
  - name: RING(6)
    path: ../../pddl/conformant/ring/6
    arguments: {paper: --height 17 --width 1}
    published: [17, 31.73, TO, TO, 0.40, 77.10, 0.20, 0.13]
  - name: RING(8)
    path: ../../pddl/conformant/ring/8
    arguments: {paper: --height 23 --width 1}
    published: [23, 1246.58, TO, TO, 832.73, TO, 0.74, 0.18]
  - name: RING(10)
    path: ../../pddl/conformant/ring/10
    arguments: {paper: --height 29 --width 1}
    published: [29, TO, TO, TO, TO, TO, 2.46, 0.18]
  - name: DOM(10)
    path: ../../pddl/conformant/dom/10
    arguments: {paper: --height 1 --width 1}
    published: [1, 0.11, 0.08, 0.03, 0.04, 2.24, 0.05, 0.13]
  - name: DOM(20)
    path: ../../pddl/conformant/dom/20
    arguments: {paper: --height 1 --width 1}
    published: [1, 0.14, 0.07, 0.24, 0.05, 33.4, 0.29, 0.14]
  - name: DOM(50)
    path: ../../pddl/conformant/dom/50
    arguments: {paper: --height 1 --width 1}
    published: [1, 0.47, 0.40, 1368.28, 0.06, 1315.98, 4.44, 1.34]
  - name: DOM(100)
    path: ../../pddl/conformant/dom/100
    arguments: {paper: --height 1 --width 1}
    published: [1, 1.70, 1.64, TO, 0.11, TO, TO, 2.56]
  - name: DOM(500)
    path: ../../pddl/conformant/dom/500
    arguments: {paper: --height 1 --width 1}
    published: [1, 31.28, 32.52, TO, 2.16, TO, TO, 29.10]
  - name: DOM(1000)
    path: ../../pddl/conformant/dom/1000
    arguments: {paper: --height 1 --width 1}
    published: [1, 121.91, 129.96, TO, 9.83, TO, TO, TO]
    note: >-
      The text of the paper goes on to DOM(10000), but its table has DOM(500) and stops here.

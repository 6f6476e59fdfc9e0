# Proofs of least height on the public benchmarks. BENCHMARKS holds `conformant` and `contingent`.
title: Least heights on the conformant and contingent tracks
limits: {time: 20s, memory: 2g}
variables: {BENCHMARKS: null}

instances:
  - {path: "{BENCHMARKS}/conformant/*/*", prefix: conformant/}
  - {path: "{BENCHMARKS}/contingent/*/*", prefix: contingent/}

engines:
  - {engine: auto, name: optimal, arguments: --optimal, show: [time, height, strategy]}

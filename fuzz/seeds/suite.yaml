title: A suite
limits: {time: 60s, memory: 4g}
repeats: 2
variables: {PEER: null, NAME: task}
engines:
  - asp
  - {engine: auto, name: optimal, arguments: --optimal, show: [time, height]}
planners:
  - name: peer
    translate: pond
    command: "{PEER} {domain} {problem}"
    success: found
speed-ups:
  - {of: asp, over: optimal, above: 0.1s}
published: {source: A paper, columns: [bounds, other], least-height: bounds}
notes: [One note]
instances:
  - name: ONE(1)
    path: "{NAME}.pddl"
    arguments: {asp: --height 2}
    published: [2x2, 0.166]
  - "t*.pddl"

# `out` is what commit 9e265c3 wrote for shard 1/2 of this suite. Its fingerprints hash the path of
# `planner`, so that was found by a relative PATH, which is the same on every machine.
title: Released
limits: {time: 20.5s}
instances:
  - {path: tasks/bt/*, arguments: {staged: --extra}}
engines: [search]
planners:
  - {name: plain, command: "planner {task}"}
  - name: staged
    dialect: pond
    prepare: [planner]
    environment: {KEY: value}
    command: "planner {domain} {problem} {plan}"
    success: dunk

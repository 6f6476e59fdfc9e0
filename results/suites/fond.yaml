# The public FOND benchmarks. BENCHMARKS holds FAMILY/INSTANCE/{domain,problem}.pddl.
title: The FOND track
limits: {time: 20s, memory: 2g}
mode: fond
variables: {BENCHMARKS: null, PR2: null, PRP: null}

instances: ["{BENCHMARKS}/*/*"]

engines:
  - {engine: auto, name: ascplan, show: [time, size, strategy]}

planners:
  - name: pr2
    command: "{PR2} {domain} {problem}"
    success: Strong cyclic solution found
    size-after: "Solution Size:"
    unsolvable: [No strong (a)cyclic solution found]
    show: [time, size]
  - name: prp
    command: "{PRP} {domain} {problem}"
    success: Strong cyclic plan found
    size-after: "  State-Action Pairs:"
    no-plan: [No solution -- aborting, "Plan found, but not strong cyclic"]
    show: [time, size]

notes:
  - >-
    The plans of PR2 and PRP are not checked. Their size is the number of steps that they state for
    their solution, and ours is the number of action nodes.
  - >-
    PRP's "no plan" is no proof: it also says so of tasks that have a plan.

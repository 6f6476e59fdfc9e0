; bad input | line 1 | holds no PDDL definition

(define (problem translated-problem)
  (:domain translated)
  (:init (and
    (or (armed p1) (not (armed p1)))
    (or (armed p2) (not (armed p2)))
    (or (clogged t1) (not (clogged t1)))
    (oneof (armed p1) (armed p2))))
  (:goal (and
    (not (armed p1))
    (not (armed p2)))))

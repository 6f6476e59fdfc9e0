(define (problem translated-problem)
  (:domain translated)
  (:init (and
    (or (armed p1) (not (armed p1)))
    (or (armed p2) (not (armed p2)))
    (oneof (armed p1) (armed p2))))
  (:goal (and
    (not (armed p1))
    (not (armed p2)))))

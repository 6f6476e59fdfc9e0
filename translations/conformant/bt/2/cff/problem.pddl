(define (problem translated-problem)
  (:domain translated)
  (:init
    (unknown (armed p1))
    (unknown (armed p2))
    (oneof (armed p1) (armed p2)))
  (:goal (and
    (not (armed p1))
    (not (armed p2)))))

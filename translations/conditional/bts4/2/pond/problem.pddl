(define (problem translated-problem)
  (:domain translated)
  (:init (and
    (or (bomb-in p1) (not (bomb-in p1)))
    (or (bomb-in p2) (not (bomb-in p2)))
    (oneof (bomb-in p1) (bomb-in p2))))
  (:goal (and
    (defused))))

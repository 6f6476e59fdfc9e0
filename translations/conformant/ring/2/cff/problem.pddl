(define (problem translated-problem)
  (:domain translated)
  (:init
    (in r1)
    (unknown (closed r1))
    (unknown (closed r2))
    (unknown (locked r1))
    (unknown (locked r2))
    (or (not (locked r1)) (closed r1))
    (or (not (locked r2)) (closed r2)))
  (:goal (and
    (locked r1)
    (locked r2))))

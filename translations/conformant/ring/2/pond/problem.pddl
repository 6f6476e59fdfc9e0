(define (problem translated-problem)
  (:domain translated)
  (:init (and
    (in r1)
    (or (closed r1) (not (closed r1)))
    (or (closed r2) (not (closed r2)))
    (or (locked r1) (not (locked r1)))
    (or (locked r2) (not (locked r2)))
    (or (not (locked r1)) (closed r1))
    (or (not (locked r2)) (closed r2))))
  (:goal (and
    (locked r1)
    (locked r2))))

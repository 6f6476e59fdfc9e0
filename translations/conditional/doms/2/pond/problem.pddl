(define (problem translated-problem)
  (:domain translated)
  (:init (and
    (or (down d1) (not (down d1)))
    (or (down d2) (not (down d2)))
    (or (glued d1) (not (glued d1)))
    (or (glued d2) (not (glued d2)))
    (or (not (down d1)) (glued d2) (down d2))))
  (:goal (and
    (down d2))))

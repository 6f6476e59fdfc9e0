(define (problem doms-1)
  (:domain domino-sensing)
  (:objects d1 - domino)
  (:init (and
    (first d1)
    (or (down d1) (not (down d1)))
    (or (glued d1) (not (glued d1)))))
  (:goal (and (down d1))))

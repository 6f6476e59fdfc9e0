(define (problem bts2-2)
  (:domain bomb-sensing)
  (:objects p1 p2 - package)
  (:init (and
    (have-detector)
    (have-dog)
    (oneof (bomb-in p1) (bomb-in p2))))
  (:goal (and (defused))))

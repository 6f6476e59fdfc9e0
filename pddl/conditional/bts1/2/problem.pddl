(define (problem bts1-2)
  (:domain bomb-sensing)
  (:objects p1 p2 - package)
  (:init (and
    (have-detector)
    (oneof (bomb-in p1) (bomb-in p2))))
  (:goal (and (defused))))

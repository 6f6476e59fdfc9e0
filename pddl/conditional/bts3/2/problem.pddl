(define (problem bts3-2)
  (:domain bomb-sensing)
  (:objects p1 p2 - package)
  (:init (and
    (have-detector)
    (have-dog)
    (have-xray)
    (oneof (bomb-in p1) (bomb-in p2))))
  (:goal (and (defused))))

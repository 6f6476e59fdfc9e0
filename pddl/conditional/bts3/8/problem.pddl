(define (problem bts3-8)
  (:domain bomb-sensing)
  (:objects p1 p2 p3 p4 p5 p6 p7 p8 - package)
  (:init (and
    (have-detector)
    (have-dog)
    (have-xray)
    (oneof (bomb-in p1) (bomb-in p2) (bomb-in p3) (bomb-in p4) (bomb-in p5) (bomb-in p6) (bomb-in p7) (bomb-in p8))))
  (:goal (and (defused))))

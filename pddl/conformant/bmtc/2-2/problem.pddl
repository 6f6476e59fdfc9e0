(define (problem bmtc-2-2)
  (:domain bomb-clogging)
  (:objects p1 p2 - package t1 t2 - toilet)
  (:init
    (unknown (armed p1))
    (unknown (armed p2))
    (oneof (armed p1) (armed p2)))
  (:goal (and (not (armed p1)) (not (armed p2)))))

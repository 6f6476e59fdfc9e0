(define (problem rings-1)
  (:domain ring-sensing)
  (:objects r1 - room)
  (:init (and
    (in r1)
    (oneof (open r1) (closed r1) (locked r1))))
  (:goal (and (locked r1))))

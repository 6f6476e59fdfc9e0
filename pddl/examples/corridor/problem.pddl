; The robot may be anywhere. It finds out where it is by walking until it must be at a wall.
(define (problem find-the-socket)
  (:domain corridor)
  (:objects c1 c2 c3 c4 - cell)
  (:init (west-of c1 c2) (west-of c2 c3) (west-of c3 c4)
         (socket c2)
         (oneof (at c1) (at c2) (at c3) (at c4)))
  (:goal (charged)))

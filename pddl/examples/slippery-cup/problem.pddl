(define (problem tidy-up)
  (:domain slippery-cup)
  (:init)
  (:goal (on-shelf)))

; The search branches three ways, and all branches share the same ending.
(define (problem locked-out)
  (:domain spare-key)
  (:objects mat pot stone - place)
  (:init (oneof (key-under mat) (key-under pot) (key-under stone)))
  (:goal (inside)))

; bad input | line 3 | has no `:goal`
(define (domain d))
(define (problem x) (:init))

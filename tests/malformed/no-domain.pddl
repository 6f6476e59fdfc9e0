; bad input | line 2 | the problem `X` comes with no domain
(define (problem X) (:goal (and)))

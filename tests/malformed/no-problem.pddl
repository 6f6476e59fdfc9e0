; bad input | line 2 | the domain `D` comes with no problem
(define (domain D))

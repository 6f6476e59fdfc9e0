; bad input | line 3 | a second domain
(define (domain d))
(define (domain e))

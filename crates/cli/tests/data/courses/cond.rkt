#lang racket
; says: ISWIM has no `cond`
(define (sign n)
  (cond [(< n 0) -1]
        [else 1]))
(sign 4)

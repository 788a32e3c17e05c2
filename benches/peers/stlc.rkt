#lang racket
;; The judgments of machines/rules/stlc.rules, a clause for each rule.
;; `racket stlc.rkt type` or `racket stlc.rkt step` reads a term, and prints JSON.
(require redex/reduction-semantics json)

(define-language stlc
  (x ::= variable-not-otherwise-mentioned)
  (n ::= integer)
  (τ ::= int bool (τ → τ))
  (t ::= x n true false (λ (x τ) t) (t t) (t + t) (t ≤ t) (if t t t) (let (x t) t))
  (v ::= n true false (λ (x τ) t))
  (Γ ::= ∅ (Γ x τ))
  #:binding-forms
  (λ (x τ) t #:refers-to x)
  (let (x t_1) t_2 #:refers-to x))

(define-metafunction stlc
  [(lookup (Γ x τ) x) τ]
  [(lookup (Γ x_1 τ) x_2) (lookup Γ x_2)]
  [(lookup ∅ x) #f])

(define-judgment-form stlc
  #:mode (types I I O)
  [(types Γ x τ) (where τ (lookup Γ x))]
  [(types Γ n int)]
  [(types Γ true bool)]
  [(types Γ false bool)]
  [(types Γ (λ (x τ_1) t) (τ_1 → τ_2)) (types (Γ x τ_1) t τ_2)]
  [(types Γ (t_1 t_2) τ_2) (types Γ t_1 (τ_1 → τ_2)) (types Γ t_2 τ_1)]
  [(types Γ (t_1 + t_2) int) (types Γ t_1 int) (types Γ t_2 int)]
  [(types Γ (t_1 ≤ t_2) bool) (types Γ t_1 int) (types Γ t_2 int)]
  [(types Γ (if t_1 t_2 t_3) τ) (types Γ t_1 bool) (types Γ t_2 τ) (types Γ t_3 τ)]
  [(types Γ (let (x t_1) t_2) τ_2) (types Γ t_1 τ_1) (types (Γ x τ_1) t_2 τ_2)])

(define-judgment-form stlc
  #:mode (steps I O)
  [(steps (t_1 t_2) (t_3 t_2)) (steps t_1 t_3)]
  [(steps (v t_1) (v t_2)) (steps t_1 t_2)]
  [(steps ((λ (x τ) t) v) (substitute t x v))]
  [(steps (t_1 + t_2) (t_3 + t_2)) (steps t_1 t_3)]
  [(steps (v + t_1) (v + t_2)) (steps t_1 t_2)]
  [(steps (n_1 + n_2) ,(+ (term n_1) (term n_2)))]
  [(steps (t_1 ≤ t_2) (t_3 ≤ t_2)) (steps t_1 t_3)]
  [(steps (v ≤ t_1) (v ≤ t_2)) (steps t_1 t_2)]
  [(steps (n_1 ≤ n_2) true) (side-condition ,(<= (term n_1) (term n_2)))]
  [(steps (n_1 ≤ n_2) false) (side-condition ,(> (term n_1) (term n_2)))]
  [(steps (if t_1 t_2 t_3) (if t_4 t_2 t_3)) (steps t_1 t_4)]
  [(steps (if true t_2 t_3) t_2)]
  [(steps (if false t_2 t_3) t_3)]
  [(steps (let (x t_1) t_2) (let (x t_3) t_2)) (steps t_1 t_3)]
  [(steps (let (x v) t) (substitute t x v))])

(define (type-of program)
  (hasheq 'answer (~a (first (judgment-holds (types ∅ ,program τ) τ)))))

(define (run program [count 0])
  (match (judgment-holds (steps ,program t) t)
    ['() (hasheq 'answer (~a program) 'steps count)]
    [(list next) (run next (add1 count))]))

(module+ main
  (define work (match (current-command-line-arguments) [(vector "type") type-of] [(vector "step") run]))
  (define program (read))
  (define start (current-process-milliseconds))
  (define result (work program))
  (write-json (hash-set result 'seconds (/ (- (current-process-milliseconds) start) 1000.0)))
  (newline))

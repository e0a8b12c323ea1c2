#lang racket/base
;; The sum loop in PLT Redex, which builds the derivation and does not check it.
;; Run as: racket sum_loop.rkt ROUNDS
(require racket/list redex/reduction-semantics)

(define-language loops
  (phrase ::= integer ident (plus phrase phrase) (below phrase phrase)
              (assign ident phrase) (then phrase phrase) (loop phrase phrase))
  (ident ::= variable-not-otherwise-mentioned))

;; A memory is an immutable hash, which Redex matches as one opaque value.
(define-judgment-form loops
  #:mode (evaluates I I O)
  [(evaluates integer any_m integer) "Num"]
  [(evaluates ident any_m ,(hash-ref (term any_m) (term ident))) "Ident"]
  [(evaluates (plus phrase_l phrase_r) any_m ,(+ (term any_l) (term any_r)))
   (evaluates phrase_l any_m any_l) (evaluates phrase_r any_m any_r) "BinOp"]
  [(evaluates (below phrase_l phrase_r) any_m ,(< (term any_l) (term any_r)))
   (evaluates phrase_l any_m any_l) (evaluates phrase_r any_m any_r) "Rel"]
  [(evaluates (assign ident phrase) any_m ,(hash-set (term any_m) (term ident) (term any_v)))
   (evaluates phrase any_m any_v) "Assign"]
  [(evaluates (then phrase_1 phrase_2) any_m any_out)
   (evaluates phrase_1 any_m any_mid) (evaluates phrase_2 any_mid any_out) "Seq"]
  [(evaluates (loop phrase_guard phrase_body) any_m any_m)
   (evaluates phrase_guard any_m #f) "While-False"]
  [(evaluates (loop phrase_guard phrase_body) any_m any_out)
   (evaluates phrase_guard any_m #t) (evaluates phrase_body any_m any_mid)
   (evaluates (loop phrase_guard phrase_body) any_mid any_out) "While-True"])

(define rounds (string->number (vector-ref (current-command-line-arguments) 0)))
(define program `(loop (below i ,rounds) (then (assign s (plus s i)) (assign i (plus i 1)))))
(define trees (build-derivations (evaluates ,program ,(hash 'i 0 's 0) any)))
(displayln (hash-ref (last (derivation-term (first trees))) 's))

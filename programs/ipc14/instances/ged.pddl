; Six genes; one block has moved and another is inverted. The cheapest plan costs 3.
(define (problem six-genes) (:domain genome-edit-distance)
  (:objects a b c d e f)
  (:init (idle) (= (total-cost) 0)
    (cw a d) (cw d b) (cw b c) (cw c f) (cw f e) (cw e a)
    (normal a) (normal b) (normal c) (normal d) (inverted e) (inverted f))
  (:goal (and
    (cw a b) (cw b c) (cw c d) (cw d e) (cw e f) (cw f a)
    (normal a) (normal b) (normal c) (normal d) (normal e) (normal f)))
  (:metric minimize (total-cost)))

; Two cars cross a square with one road, which is built, destroyed and built again.
; The cheapest plan costs 56.
(define (problem square) (:domain citycar)
  (:objects
    north-west north-east south-west south-east - junction
    van taxi - car
    depot - garage
    tarmac - road)
  (:init
    (same_line north-west north-east) (same_line north-west south-west)
    (same_line north-east south-east) (same_line south-west south-east)
    (diagonal north-west south-east)
    (clear north-west) (clear north-east) (clear south-west) (clear south-east)
    (at_garage depot north-west) (starting van depot) (starting taxi depot)
    (= (total-cost) 0))
  (:goal (and (arrived van north-east) (arrived taxi south-east)))
  (:metric minimize (total-cost)))

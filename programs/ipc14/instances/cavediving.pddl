; The grotto is too deep for one diver, so the first leaves air in the tunnel for the second.
; The dear diver will not dive after the cheap one. The cheapest plan costs 51.
(define (problem grotto) (:domain cave-diving-adl)
  (:objects
    pool tunnel grotto - location
    cheap dear - diver
    t1 t2 t3 t4 t5 t6 t7 t8 - tank
    zero one two three four - quantity)
  (:init
    (cave-entrance pool)
    (connected pool tunnel) (connected tunnel pool)
    (connected tunnel grotto) (connected grotto tunnel)
    (available cheap) (capacity cheap four) (= (hiring-cost cheap) 12)
    (available dear) (capacity dear four) (= (hiring-cost dear) 18)
    (precludes cheap dear)
    (in-storage t1) (next-tank t1 t2) (next-tank t2 t3) (next-tank t3 t4) (next-tank t4 t5)
    (next-tank t5 t6) (next-tank t6 t7) (next-tank t7 t8)
    (next-quantity zero one) (next-quantity one two)
    (next-quantity two three) (next-quantity three four)
    (= (other-cost) 1) (= (total-cost) 0))
  (:goal (and (have-photo grotto) (decompressing cheap) (decompressing dear)))
  (:metric minimize (total-cost)))

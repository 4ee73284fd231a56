; One piece of each kind must leave the top row of a board of three columns and four rows.
;
;        a       b      c
;   1    hook    dot    bar
;   2    hook    hook   bar
;   3
;   4
(define (problem top-row) (:domain tetris)
  (:objects a1 b1 c1 a2 b2 c2 a3 b3 c3 a4 b4 c4 - position
            dot - one_square
            bar - two_straight
            hook - right_l)
  (:init (= (total-cost) 0)
         (at_right_l hook a1 a2 b2) (at_square dot b1) (at_two bar c1 c2)
         (clear a3) (clear b3) (clear c3) (clear a4) (clear b4) (clear c4)
         (connected a1 b1) (connected b1 a1) (connected b1 c1) (connected c1 b1)
         (connected a2 b2) (connected b2 a2) (connected b2 c2) (connected c2 b2)
         (connected a3 b3) (connected b3 a3) (connected b3 c3) (connected c3 b3)
         (connected a4 b4) (connected b4 a4) (connected b4 c4) (connected c4 b4)
         (connected a1 a2) (connected a2 a1) (connected a2 a3) (connected a3 a2)
         (connected a3 a4) (connected a4 a3)
         (connected b1 b2) (connected b2 b1) (connected b2 b3) (connected b3 b2)
         (connected b3 b4) (connected b4 b3)
         (connected c1 c2) (connected c2 c1) (connected c2 c3) (connected c3 c2)
         (connected c3 c4) (connected c4 c3))
  (:goal (and (clear a1) (clear b1) (clear c1)))
  (:metric minimize (total-cost)))

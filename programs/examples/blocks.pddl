; A problem for blocks.pi: two towers become one.
(define (problem two-towers)
  (:domain blocks)
  (:objects red green blue white black - block)
  (:init (on blue red) (on red white) (on black green))
  (:goal (and (on red green) (on green blue) (on blue black) (on black white))))

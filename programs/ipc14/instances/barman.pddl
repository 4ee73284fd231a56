; One highball, and a plain lemonade.
(define (problem two-drinks)
  (:domain barman)
  (:objects
    left right - hand
    tin - shaker
    tall short - shot
    gin lemonade - ingredient
    highball - cocktail
    bottle tap - dispenser
    bottom middle top - level)
  (:init
    (handempty left) (handempty right)
    (ontable tin) (clean tin) (empty tin)
    (ontable tall) (clean tall) (empty tall)
    (ontable short) (clean short) (empty short)
    (shaker-level tin bottom) (shaker-empty-level tin bottom)
    (next bottom middle) (next middle top)
    (dispenses bottle gin) (dispenses tap lemonade)
    (cocktail-part1 highball gin) (cocktail-part2 highball lemonade))
  (:goal (and (contains tall highball) (contains short lemonade))))

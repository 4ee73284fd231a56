; Three children at two tables. One is allergic, and the only tray has been left in the garden.
(define (problem three-children)
  (:domain child-snack)
  (:objects
    child1 child2 child3 - child
    rye wheat rice-cake - bread-portion
    cheese jam sausage - content-portion
    first second third - sandwich
    tray - tray
    garden porch - place)
  (:init
    (at tray garden)
    (at_kitchen_bread rye) (at_kitchen_bread wheat) (at_kitchen_bread rice-cake)
    (at_kitchen_content cheese) (at_kitchen_content jam) (at_kitchen_content sausage)
    (no_gluten_bread rice-cake) (no_gluten_content cheese) (no_gluten_content jam)
    (notexist first) (notexist second) (notexist third)
    (not_allergic_gluten child1) (waiting child1 garden)
    (allergic_gluten child2) (waiting child2 porch)
    (not_allergic_gluten child3) (waiting child3 porch))
  (:goal (and (served child1) (served child2) (served child3))))

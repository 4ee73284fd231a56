; A ferry with room for one car sails between ports.
(define (domain ferry)
  (:requirements :typing :action-costs)
  (:types car port)
  (:predicates (ferry-at ?port - port) (at ?car - car ?port - port) (aboard ?car - car) (empty)
               (route ?from ?to - port))
  (:functions (total-cost) (miles ?from ?to - port))

  (:action debark
    :parameters (?car - car ?port - port)
    :precondition (and (aboard ?car) (ferry-at ?port))
    :effect (and (not (aboard ?car)) (at ?car ?port) (empty) (increase (total-cost) 1)))

  (:action board
    :parameters (?car - car ?port - port)
    :precondition (and (empty) (ferry-at ?port) (at ?car ?port))
    :effect (and (not (empty)) (not (at ?car ?port)) (aboard ?car) (increase (total-cost) 1)))

  (:action sail
    :parameters (?from ?to - port)
    :precondition (and (ferry-at ?from) (route ?from ?to))
    :effect (and (not (ferry-at ?from)) (ferry-at ?to) (increase (total-cost) (miles ?from ?to)))))

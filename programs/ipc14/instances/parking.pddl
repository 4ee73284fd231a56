; Three curbs and four cars. The two pairs of cars change places.
;
;   curb     start (inner, outer)   goal
;   bakery   bus  cab               van  jeep
;   bank     van  jeep              bus  cab
;   cinema
(define (problem market-street) (:domain parking)
  (:objects bus cab jeep van - car
            bakery bank cinema - curb)
  (:init (= (total-cost) 0)
         (at-curb bus) (at-curb-num bus bakery) (behind-car cab bus) (car-clear cab)
         (at-curb van) (at-curb-num van bank) (behind-car jeep van) (car-clear jeep)
         (curb-clear cinema))
  (:goal (and (at-curb-num van bakery) (behind-car jeep van)
              (at-curb-num bus bank) (behind-car cab bus)))
  (:metric minimize (total-cost)))

; A van and a lorry, with three parcels. In the cheapest plan they trade parcels at the crossroads.
;
;                 mill
;                   | 50
;   farm --40-- crossroads --30-- market
;                   | 60
;                harbour
(define (problem crossroads)
  (:domain transport)
  (:objects
    farm crossroads market mill harbour - location
    van lorry - vehicle
    apples flour wool - package
    none one two - capacity-number)
  (:init
    (= (total-cost) 0)
    (capacity-predecessor none one)
    (capacity-predecessor one two)
    (road farm crossroads) (= (road-length farm crossroads) 40)
    (road crossroads farm) (= (road-length crossroads farm) 40)
    (road crossroads market) (= (road-length crossroads market) 30)
    (road market crossroads) (= (road-length market crossroads) 30)
    (road crossroads mill) (= (road-length crossroads mill) 50)
    (road mill crossroads) (= (road-length mill crossroads) 50)
    (road crossroads harbour) (= (road-length crossroads harbour) 60)
    (road harbour crossroads) (= (road-length harbour crossroads) 60)
    (at van mill) (capacity van one)
    (at lorry farm) (capacity lorry two)
    (at apples farm)
    (at wool farm)
    (at flour mill))
  (:goal (and (at apples market) (at flour market) (at wool harbour)))
  (:metric minimize (total-cost)))

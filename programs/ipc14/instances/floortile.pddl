; Two robots paint the upper two rows of a small floor like a chessboard.
;
;   a3 white   b3 black
;   a2 black   b2 white     ivory starts on a1, and ebony on b2
;   a1         b1
(define (problem porch) (:domain floor-tile)
  (:objects a1 b1 a2 b2 a3 b3 - tile
            ivory ebony - robot
            white black - color)
  (:init (= (total-cost) 0)
         (robot-at ivory a1) (robot-has ivory white)
         (robot-at ebony b2) (robot-has ebony black)
         (available-color white) (available-color black)
         (clear b1) (clear a2) (clear a3) (clear b3)
         (up a2 a1) (down a1 a2) (up b2 b1) (down b1 b2)
         (up a3 a2) (down a2 a3) (up b3 b2) (down b2 b3)
         (right b1 a1) (left a1 b1)
         (right b2 a2) (left a2 b2)
         (right b3 a3) (left a3 b3))
  (:goal (and (painted a3 white) (painted b3 black) (painted a2 black) (painted b2 white)))
  (:metric minimize (total-cost)))

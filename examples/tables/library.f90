! Operators of order 4 inside and 2 at the boundary (Strand, 1994; Mattsson and Nordström, 2004), with one misprint.
module operators
  implicit none
  real(8) :: weights(4), inner(5), d1(6, 4), d2(6, 4)
contains
  subroutine setup()
    weights = [17, 59, 43, 49] / 48.d0
    inner = [1, -8, 0, 8, -1] / 12.d0
    d1(:, 1) = [-48, 59, -8, -3, 0, 0] / 34.d0
    d1(:, 2) = [-1, 0, 1, 0, 0, 0] / 2.d0
    d1(:, 3) = [8, -59, 0, 59, -8, 0] / 86.d0
    d1(:, 4) = [3, 0, -59, 0, 64, -8] / 98.d0
    d2(:, 1) = [2.d0, -5.d0, 4.d0, -1.d0, 0.d0, 0.d0]
    d2(:, 2) = [1.d0, -2.d0, 1.d0, 0.d0, 0.d0, 0.d0]
    d2(:, 3) = [-4, 59, -101, 59, -4, 0] / 43.d0
    d2(:, 4) = [-1, 0, 59, -118, 64, -4] / 49.d0
  end subroutine setup
end module operators

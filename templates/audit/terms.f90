! Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Fill in the marked line, and then run
!
!     gfortran yours.f90 driver.f90 && ./a.out | sbpgen audit -
!
! If your routine is in a module, use that module below.
! A line "i j k value" has the factor of b(k)*u(j) in row i. A term that no b multiplies has "none" for k.
program sbpgen_driver
  use, intrinsic :: iso_fortran_env, only: error_unit, real32, real64
  implicit none
  ! The number of points, which keeps the two ends apart up to order 12.
  integer, parameter :: points = 80
  ! A bilinear routine agrees with its terms to this share of their size, also in single precision.
  real(real64), parameter :: tolerance = 1e-5_real64
  ! The kind of your arrays. For single precision it is real32.
  integer, parameter :: number_kind = real64
  ! A double is printed with all its digits, and a single with the six places that it is good to.
  character(*), parameter :: form = merge("f25.6    ", "es25.16e3", number_kind == real32)
  real(real64), save :: terms(points, points, points), bare(points, points)
  real(real64) :: probe_b(points), probe_u(points), expected(points), sizes(points)
  integer :: i, j, k

  ! terms(:, j, k) is the result for the unit vectors u = j and b = k, less bare(:, j), the result for b = 0.
  do j = 1, points
    probe_b = 0
    probe_u = 0
    probe_u(j) = 1
    bare(:, j) = evaluated(probe_b, probe_u)
    do k = 1, points
      probe_b(k) = 1
      terms(:, j, k) = evaluated(probe_b, probe_u) - bare(:, j)
      probe_b(k) = 0
    end do
  end do

  ! One more call, on uneven values, shows whether these terms are all that the routine does.
  probe_u = [(2*sin(real(j, real64)**2), j = 1, points)]
  probe_b = [(2 + cos(real(j, real64)**2), j = 1, points)]
  expected = matmul(bare, probe_u)
  sizes = sum(abs(bare), dim=2)
  do k = 1, points
    expected = expected + probe_b(k)*matmul(terms(:, :, k), probe_u)
    sizes = sizes + sum(abs(terms(:, :, k)), dim=2)
  end do
  if (any(abs(evaluated(probe_b, probe_u) - expected) > tolerance*sizes)) &
    call give_up("the routine is not linear in u and in b; turn off boundary data, sources and limiters")
  if (.not. any(sizes > 0)) call give_up("the routine gave only zeros; it must write its result to out")
  if (.not. all(sizes > 0)) &
    write (error_unit, "(a, i0, a)") "driver: the routine leaves ", points - count(sizes > 0), " rows unset or zero"

  do i = 1, points
    do j = 1, points
      if (abs(bare(i, j)) > 0) print "(2(i0, 1x), a, "//form//")", i, j, "none", bare(i, j)
      do k = 1, points
        if (abs(terms(i, j, k)) > 0) print "(3(i0, 1x), "//form//")", i, j, k, terms(i, j, k)
      end do
    end do
  end do

contains

  ! Sets out = D2(b) u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
  subroutine apply_operator(n, h, b, u, out)
    integer :: n
    real(number_kind) :: h, b(n), u(n), out(n)
    call give_up("put a call of your routine in the line marked FILL IN") ! FILL IN, like: call second(n, h, b, u, out)
  end subroutine

  ! The routine gets copies of b and u, which it may overwrite, and an output of zeros, which it may add to.
  function evaluated(b, u)
    real(real64), intent(in) :: b(points), u(points)
    real(real64) :: evaluated(points)
    real(number_kind) :: b_copy(points), u_copy(points), out(points)
    b_copy = real(b, number_kind)
    u_copy = real(u, number_kind)
    out = 0
    call apply_operator(points, 1.0_number_kind, b_copy, u_copy, out)
    if (.not. all(abs(out) <= huge(out))) &
      call give_up("the routine gave a number that is not finite; it must not divide by b")
    evaluated = out
  end function

  subroutine give_up(message)
    character(*), intent(in) :: message
    write (error_unit, "(2a)") "driver: ", message
    stop 2
  end subroutine
end program

! Prints the matrix of a difference operator, for sbpgen to audit. Fill in the marked line, and then run
!
!     gfortran yours.f90 driver.f90 && ./a.out | sbpgen audit -
!
! If your routine is in a module, use that module below.
program sbpgen_driver
  use, intrinsic :: iso_fortran_env, only: error_unit, real32, real64
  implicit none
  ! The number of points, which keeps the two ends apart up to order 12.
  integer, parameter :: points = 80
  ! A linear routine agrees with its matrix to this share of the terms' size, also in single precision.
  real(real64), parameter :: tolerance = 1e-5_real64
  ! The kind of your arrays. For single precision it is real32.
  integer, parameter :: number_kind = real64
  ! A double is printed with all its digits, and a single with the six places that it is good to.
  character(*), parameter :: form = merge("f25.6    ", "es25.16e3", number_kind == real32)
  real(real64) :: columns(points, points), probe(points), sizes(points)
  integer :: i, j

  ! Column j of the matrix is the result for the unit vector j.
  do j = 1, points
    probe = 0
    probe(j) = 1
    columns(:, j) = evaluated(probe)
  end do

  ! One more call, on uneven values of both signs, shows whether the matrix is all that the routine does.
  probe = [(2*sin(real(j, real64)**2), j = 1, points)]
  sizes = sum(abs(columns), dim=2)
  if (any(abs(evaluated(probe) - matmul(columns, probe)) > tolerance*sizes)) &
    call give_up("the routine is not linear in u; turn off boundary data, sources and limiters")
  if (.not. any(sizes > 0)) call give_up("the routine gave only zeros; it must write its result to out")
  if (.not. all(sizes > 0)) &
    write (error_unit, "(a, i0, a)") "driver: the routine leaves ", points - count(sizes > 0), " rows unset or zero"

  do i = 1, points
    print "(*("//form//"))", columns(i, :)
  end do

contains

  ! Sets out = D u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
  subroutine apply_operator(n, h, u, out)
    integer :: n
    real(number_kind) :: h, u(n), out(n)
    call give_up("put a call of your routine in the line marked FILL IN") ! FILL IN, like: call derivative(n, h, u, out)
  end subroutine

  ! The routine gets a copy of u, which it may overwrite, and an output of zeros, which it may add to.
  function evaluated(u)
    real(real64), intent(in) :: u(points)
    real(real64) :: evaluated(points)
    real(number_kind) :: copy(points), out(points)
    copy = real(u, number_kind)
    out = 0
    call apply_operator(points, 1.0_number_kind, copy, out)
    if (.not. all(abs(out) <= huge(out))) call give_up("the routine gave a number that is not finite")
    evaluated = out
  end function

  subroutine give_up(message)
    character(*), intent(in) :: message
    write (error_unit, "(2a)") "driver: ", message
    stop 2
  end subroutine
end program

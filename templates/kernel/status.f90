  subroutine sbp_fail(code, stat)
    integer, intent(in) :: code
    integer, intent(out), optional :: stat
    if (present(stat)) then
      stat = code
      return
    end if
    select case (code)
    case (1)
      error stop "sbpgen: too few points for this scheme"
    case (2)
      error stop "sbpgen: dx must be positive and finite"
    case (4)
      error stop "sbpgen: dim must be a dimension, and the arrays must have one shape. For a part of a grid, &
        &which must lie inside it, the inputs alone need a halo of the ghost width"
    case (5)
      error stop "sbpgen: the range begins or ends among the boundary rows"
    case (6)
      error stop "sbpgen: no memory for the temporary rows"
    end select
  end subroutine

  pure integer function sbp_check(n, fewest, dx) result(code)
    integer(ip), intent(in) :: n
    integer, intent(in) :: fewest
    real(dp), intent(in) :: dx
    code = 0
    if (.not. (dx > 0 .and. dx <= huge(dx))) code = 2
    if (n < fewest) code = 1
  end function

  ! The values from one element to the next along each dimension, from the addresses of the first element and of its
  ! neighbours. With these, a section is worked on in place.
  function sbp_steps(addresses, bytes) result(steps)
    type(sbp_address), intent(in) :: addresses(0:)
    integer, intent(in) :: bytes
    integer(ip) :: steps(3), distance
    integer :: d
    intrinsic :: transfer
    steps = 0
    do d = 1, size(addresses) - 1
      distance = transfer(addresses(d), 0_sbp_word) - transfer(addresses(0), 0_sbp_word)
      steps(d) = merge(distance / bytes, -1_ip, mod(distance, 1_ip * bytes) == 0)
    end do
    if (steps(1) == 0) steps(1) = 1
  end function

  integer function sbp_threads(wanted) result(threads)
    !$ use omp_lib, only: omp_get_max_threads
    logical, intent(in) :: wanted
    threads = 1
    !$ threads = omp_get_max_threads()
    if (.not. wanted) threads = 1
  end function

  ! Whether a plan for `points` points, periodic or not, suits a kernel on lines of n points. If not, it reports that.
  logical function sbp_suits(points, is_periodic, n, needs_periodic, stat) result(ok)
    integer(ip), intent(in) :: points, n
    logical, intent(in) :: is_periodic, needs_periodic
    integer, intent(out), optional :: stat
    ok = points == n .and. (is_periodic .eqv. needs_periodic)
    if (present(stat)) then
      stat = merge(0, 7, ok)
    else if (points == 0) then
      error stop "sbpgen: the plan has not been made"
    else if (is_periodic .neqv. needs_periodic) then
      error stop "sbpgen: a periodic kernel needs a periodic plan, and any other kernel needs a plain one"
    else if (points /= n) then
      error stop "sbpgen: the plan is for lines of another length"
    end if
  end function

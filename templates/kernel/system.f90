  ! sizes holds the fewest points, the ghost width, the clearance and 1 if periodic, for each dimension. The shapes are
  ! without the last dimension, which counts the fields. n and first, if present, place a box in the whole grid.
  logical function sbp_accepted(g, sizes, fits, u_shape, out_shape, dx, stat, n, first) result(ok)
    type(sbp_box), intent(out) :: g
    integer, intent(in) :: sizes(:, :), u_shape(:), out_shape(:)
    logical, intent(in) :: fits
    real(dp), intent(in) :: dx(:)
    integer, intent(out), optional :: stat
    integer, intent(in), optional :: n(:), first(:)
    integer :: code, d, rank
    rank = size(u_shape)
    g%count = 1
    g%count(:rank) = out_shape
    g%halo = 0
    g%halo(:rank) = (u_shape - out_shape) / 2
    g%n = g%count
    g%first = 0
    ok = fits .and. size(dx) == rank .and. all(mod(u_shape - out_shape, 2) == 0) .and. (present(n) .eqv. present(first))
    if (ok .and. present(n)) then
      ok = size(n) == rank .and. size(first) == rank
      if (ok) g%n(:rank) = n
      if (ok) g%first(:rank) = first - 1
      ok = ok .and. all(g%first >= 0 .and. g%first + g%count <= g%n .and. g%halo >= 0)
      ok = ok .and. all(g%halo(:rank) >= sizes(2, :) .or. (g%count(:rank) == g%n(:rank) .and. sizes(4, :) == 0))
    else
      ok = ok .and. all(g%halo == 0)
    end if
    code = merge(0, 4, ok)
    do d = 1, rank
      if (code == 0) code = sbp_check(g%n(d), sizes(1, d), dx(d))
      if (code == 0 .and. sbp_is_thin(g%n(d), g%first(d), g%count(d), 1_ip * sizes(3, d), 1_ip * sizes(3, d))) code = 5
    end do
    call sbp_fail(code, stat)
    ok = code == 0 .and. all(g%count > 0)
  end function

  ! Takes the steps of the arrays with a halo, and of the one without. False if they have to be copied first.
  logical function sbp_in_place(g, steps, out) result(ok)
    type(sbp_box), intent(inout) :: g
    integer(ip), intent(in) :: steps(:), out(3)
    integer :: k
    g%u_step = steps(:3)
    g%out_step = out
    ok = steps(1) == 1 .and. out(1) == 1 .and. all(g%u_step >= 0 .and. out >= 0)
    do k = 4, size(steps), 3
      ok = ok .and. all(steps(k:k + 2) == g%u_step)
    end do
    g%u_at = sum(g%halo * g%u_step)
    g%u_size = 1 + sum((g%count + 2 * g%halo - 1) * g%u_step)
    g%out_size = 1 + sum((g%count - 1) * out)
  end function

  ! kernel holds the fewest points, the rows at each end, the ghost width, 1 if it is periodic, and how many more
  ! points than the grid has nodes u and out have.
  ! range, if present, holds the points of the whole grid and the first row, counted from 1.
  logical function sbp_accepted(g, kernel, u_shape, v_shape, out_shape, dx, dim, stat, range) result(ok)
    type(sbp_job), intent(out) :: g
    integer, intent(in) :: kernel(7), u_shape(:), v_shape(:), out_shape(:), dim
    real(dp), intent(in) :: dx
    integer, intent(in), optional :: range(2)
    integer, intent(out), optional :: stat
    integer :: code, spare(size(u_shape))
    g%dim = dim
    g%excess = kernel(6) - kernel(7)
    spare = u_shape - out_shape
    if (dim >= 1 .and. dim <= size(spare)) spare(dim) = spare(dim) - g%excess
    g%extent = 1
    g%extent(:size(u_shape)) = out_shape
    g%halo = 0
    g%halo(:size(u_shape)) = spare / 2
    ok = dim >= 1 .and. dim <= size(u_shape) .and. all(u_shape == v_shape) .and. all(g%halo >= 0) &
      .and. all(mod(spare, 2) == 0)
    if (ok) then
      g%n = g%extent(dim)
      g%first = 0
      if (present(range)) then
        g%n = range(1)
        g%first = range(2) - 1
        ok = g%halo(dim) >= kernel(4) .and. g%first >= 0 .and. g%first + g%extent(dim) <= g%n
      else
        ok = all(g%halo == 0)
      end if
    end if
    code = 4
    if (ok) code = sbp_check(g%n, kernel(1) + kernel(7), dx)
    if (code == 0 .and. present(range)) then
      if (kernel(5) == 1) then
        ! The ghost points hold the other end, so every row is an interior one.
        g%first = kernel(4) + 1
        g%n = g%extent(dim) + 2 * g%first
      end if
      if (sbp_is_thin(g%n, g%first, g%extent(dim), 1_ip * kernel(2), 1_ip * kernel(3))) code = 5
    end if
    call sbp_fail(code, stat)
    ok = code == 0 .and. all(g%extent > 0)
  end function

  ! Describes the arrays as a kernel sees them. False if they are sections that have to be copied first.
  logical function sbp_in_place(g, u, v, out) result(ok)
    type(sbp_job), intent(inout) :: g
    integer(ip), intent(in) :: u(3), v(3), out(3)
    integer :: across(2)
    ok = u(1) == 1 .and. out(1) == 1 .and. all(u == v .and. u >= 0 .and. out >= 0)
    across = [merge(2, 1, g%dim == 1), merge(2, 3, g%dim == 3)]
    g%u_at = sum(g%halo * u)
    g%u_size = 1 + sum((g%extent + 2 * g%halo - 1) * u) + g%excess * u(g%dim)
    g%out_size = 1 + sum((g%extent - 1) * out)
    g%u_step = u(g%dim)
    g%out_step = out(g%dim)
    g%lines = g%extent(across)
    g%u_line = u(across)
    g%out_line = out(across)
    g%width = 1
    if (g%dim == 1) return
    ! Lines that lie side by side in both arrays are done together, as a vector.
    g%width = g%extent(1)
    g%lines = [g%lines(2), 1_ip]
    g%u_line = g%u_line(2)
    g%out_line = g%out_line(2)
    if (g%u_line(1) == g%width .and. g%out_line(1) == g%width) then
      g%width = g%width * g%lines(1)
      g%lines(1) = 1
    end if
  end function

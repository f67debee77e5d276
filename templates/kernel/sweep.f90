  ! The arrays are seen as three-dimensional. u may have a halo, of the same width on both sides of a dimension.
  type :: sbp_plan
    integer(ip) :: n, first, count, width, u_size, out_size, u_step, out_step, u_start
    ! Lines are counted by two indices, each with its step in u and in out.
    integer(ip) :: lines(2), u_line(2), out_line(2)
    ! The interior rows of the range, and the number of parts that threads take them in.
    integer(ip) :: from, to, parts, tasks
    logical :: left, right
  end type

  ! A part of one line. u and out are the offsets of the line's first row in the range.
  type :: sbp_task
    integer(ip) :: u, out, from, to, run
    logical :: left, right
  end type

contains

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
      error stop "sbpgen: dim must be a dimension, and u must have the shape of out. For a range, &
        &which must lie inside the grid, u alone needs a halo of the ghost width along dim"
    case (5)
      error stop "sbpgen: the range begins or ends among the boundary rows"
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

  ! kernel holds the fewest points, the rows at each end, the ghost width, and 1 if it is periodic.
  ! range, if present, holds the points of the whole grid and the first row, counted from 1.
  logical function sbp_planned(g, kernel, u_shape, v_shape, out_shape, dx, dim, stat, range) result(ok)
    type(sbp_plan), intent(out) :: g
    integer, intent(in) :: kernel(5), u_shape(:), v_shape(:), out_shape(:)
    real(dp), intent(in) :: dx
    integer, intent(in), optional :: dim, range(2)
    integer, intent(out), optional :: stat
    integer(ip) :: a(3), b(3), halo(3), u_steps(3), out_steps(3), cuts(2)
    integer :: d, code
    d = 1
    if (present(dim)) d = dim
    a = 1
    b = 1
    a(:size(u_shape)) = u_shape
    b(:size(u_shape)) = out_shape
    halo = (a - b) / 2
    ok = d >= 1 .and. d <= size(u_shape) .and. all(u_shape == v_shape) .and. all(halo >= 0 .and. b + 2 * halo == a)
    if (ok) then
      g%n = b(d)
      g%first = 0
      g%count = b(d)
      if (present(range)) then
        g%n = range(1)
        g%first = range(2) - 1
        ok = halo(d) >= kernel(4) .and. g%first >= 0 .and. g%first + g%count <= g%n
      else
        ok = all(halo == 0)
      end if
    end if
    code = 4
    if (ok) code = sbp_check(g%n, kernel(1), dx)
    if (code == 0 .and. present(range)) then
      if (kernel(5) == 1) then
        ! The ghost points hold the other end, so every row is an interior one.
        g%first = kernel(4) + 1
        g%n = g%count + 2 * g%first
      end if
      cuts = [g%first, g%first + g%count]
      if (any(cuts > 0 .and. cuts < kernel(2) .or. cuts < g%n .and. cuts > g%n - kernel(3))) code = 5
    end if
    call sbp_fail(code, stat)
    ok = code == 0 .and. all(b > 0)
    if (.not. ok) return

    u_steps = [1_ip, a(1), a(1) * a(2)]
    out_steps = [1_ip, b(1), b(1) * b(2)]
    g%u_size = product(a)
    g%out_size = product(b)
    g%u_start = sum(halo * u_steps)
    g%u_step = u_steps(d)
    g%out_step = out_steps(d)
    g%lines = pack(b, [1, 2, 3] /= d)
    g%u_line = pack(u_steps, [1, 2, 3] /= d)
    g%out_line = pack(out_steps, [1, 2, 3] /= d)
    ! Lines that lie side by side in both arrays are done together, as a vector.
    g%width = 1
    if (d > 1) then
      g%width = b(1)
      g%lines(1) = 1
    end if
    if (d == 3 .and. halo(1) == 0) then
      g%width = b(1) * b(2)
      g%lines(2) = 1
    end if
    g%left = g%first == 0
    g%right = g%first + g%count == g%n
    g%from = merge(kernel(2), 0, g%left)
    g%to = g%count - merge(kernel(3), 0, g%right)
    g%parts = max(1_ip, min(g%to - g%from, g%count * g%width / 16384))
    g%tasks = product(g%lines) * g%parts
  end function

  pure type(sbp_task) function sbp_task_of(g, task) result(t)
    type(sbp_plan), intent(in) :: g
    integer(ip), intent(in) :: task
    integer(ip) :: part, line(2)
    part = mod(task, g%parts)
    line = [mod(task / g%parts, g%lines(1)), task / g%parts / g%lines(1)]
    t%u = g%u_start + sum(line * g%u_line)
    t%out = sum(line * g%out_line)
    t%from = g%from + (g%to - g%from) * part / g%parts
    t%to = g%from + (g%to - g%from) * (part + 1) / g%parts
    ! Without gaps between the points, all of these rows are one loop.
    t%run = merge(max(1_ip, t%to - t%from), 1_ip, g%u_step == g%width .and. g%out_step == g%width)
    t%left = g%left .and. part == 0
    t%right = g%right .and. part == g%parts - 1
  end function

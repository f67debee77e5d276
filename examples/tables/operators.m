function [H, D1] = operators(m, h)
% The operator of order 4 inside and 2 at the boundary (Strand, 1994), on m points.
  H = speye(m);
  H(1:4, 1:4) = diag([17 59 43 49] / 48);
  H(m-3:m, m-3:m) = rot90(H(1:4, 1:4), 2);
  H = h * H;

  Q = spdiags(ones(m, 1) * [1 -8 0 8 -1] / 12, -2:2, m, m);
  Q(1:4, 1:4) = [-48  59  -8  -3
                 -59   0  59   0
                   8 -59   0  59
                   3   0 -59   0] / 96;
  Q(m-3:m, m-3:m) = -rot90(Q(1:4, 1:4), 2);
  D1 = H \ Q;
end

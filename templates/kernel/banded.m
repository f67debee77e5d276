% The rows left, then the stencil from column i + offset, and the rows right, counted from the far corner.
function A = sbp_banded(m, n, left, stencil, offset, right)
[i, k] = ndgrid(size(left, 1) + 1 : m - size(right, 1), 1:numel(stencil));
[il, jl, vl] = find(left);
[ir, jr, vr] = find(right);
values = stencil(k(:));
A = sparse([il(:); i(:); m + 1 - ir(:)], [jl(:); i(:) + offset + k(:) - 1; n + 1 - jr(:)], [vl(:); values(:); vr(:)], m, n);
end

% The first points, then unit steps, and the mirror image of both.
function x = sbp_points(m, first)
x = [first(:); first(end) + (1:m)'];
total = x(ceil(m / 2)) + x(floor(m / 2) + 1);
x = [x(1:ceil(m / 2)); total - x(floor(m / 2):-1:1)];
end

% The sum of b(k) times block k. The first blocks begin at point 1 and are mirrored at the far end, and the others are centred.
function M = sbp_summed(m, b, blocks, inner)
if numel(b) ~= m
  error('sbp:coefficient', 'b must have %d values', m);
end
b = double(b(:));
k = (numel(blocks) + 1 : m - numel(blocks))';
[i, j, values] = find(inner);
centre = (size(inner, 1) + 1) / 2;
M = sparse(bsxfun(@plus, k, i' - centre), bsxfun(@plus, k, j' - centre), b(k) * values', m, m);
for k = 1:numel(blocks)
  [i, j, values] = find(blocks{k});
  M = M + sparse([i; m + 1 - i], [j; m + 1 - j], [b(k) * values; b(m + 1 - k) * values], m, m);
end
end

% Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Save it as driver.m, fill in the marked line,
% and run
%
%     octave --quiet --eval driver | sbpgen audit -
%     matlab -batch driver | sbpgen audit -
%
% A line "i j k value" has the factor of b(k)*u(j) in row i. A term that no b multiplies has "none" for k.
function driver()
  % The number of points, which keeps the two ends apart up to order 12.
  points = 80;
  % A bilinear routine agrees with its terms to this share of their size, also in single precision.
  tolerance = 1e-5;
  % A double is printed with all its digits, and a single with the six places that it is good to.
  form = '%.17g';
  if strcmp(number_class(), 'single')
    form = '%.6f';
  end

  % terms(:, j, k) is the result for the unit vectors u = j and b = k, less bare(:, j), the result for b = 0.
  units = full(eye(points));
  bare = zeros(points);
  terms = zeros(points, points, points);
  for j = 1:points
    bare(:, j) = evaluated(zeros(points, 1), units(:, j));
    for k = 1:points
      terms(:, j, k) = evaluated(units(:, k), units(:, j)) - bare(:, j);
    end
  end

  % One more call, on uneven values, shows whether these terms are all that the routine does.
  u = 2*sin((1:points)'.^2);
  b = 2 + cos((1:points)'.^2);
  D = bare + reshape(reshape(terms, [], points)*b, points, points);
  sizes = sum(abs(bare) + sum(abs(terms), 3), 2);
  if any(abs(evaluated(b, u) - D*u) > tolerance*sizes)
    error('driver: the routine is not linear in u and in b; turn off boundary data, sources and limiters');
  elseif all(sizes == 0)
    error('driver: the routine gave only zeros; its result must be assigned to out');
  elseif any(sizes == 0)
    fprintf(2, 'driver: the routine leaves %d rows unset or zero\n', sum(sizes == 0));
  end

  [i, j, values] = find(bare);
  if ~isempty(values)
    fprintf(['%d %d none ' form '\n'], [i, j, values]');
  end
  nonzero = find(terms);
  [i, j, k] = ind2sub(size(terms), nonzero);
  fprintf(['%d %d %d ' form '\n'], sortrows([i, j, k, terms(nonzero)])');
end

% The class of your arrays. For single precision it is 'single'.
function name = number_class()
  name = 'double';
end

% Gives out = D2(b) u for columns b and u of n points with the spacing h = 1, which is the interval from 0 to n - 1.
function out = apply_operator(n, h, b, u, out)
  error('driver: put a call of your routine in the line marked FILL IN'); % FILL IN, like: out = second(b, u, h);
end

% The routine may start from an output of zeros, and may give a row or a column.
function out = evaluated(b, u)
  name = number_class();
  out = apply_operator(numel(u), 1, cast(b, name), cast(u, name), zeros(size(u), name));
  out = double(full(out(:)));
  if numel(out) ~= numel(u)
    error('driver: the routine must give one number for each point');
  elseif ~isreal(out) || ~all(isfinite(out))
    error('driver: the routine gave a number that is not finite, or not real; it must not divide by b');
  end
end

% Prints the matrix of a difference operator, for sbpgen to audit. Save it as driver.m, fill in the marked line, and run
%
%     octave --quiet --eval driver | sbpgen audit -
%     matlab -batch driver | sbpgen audit -
function driver()
  % The number of points, which keeps the two ends apart up to order 12.
  points = 80;
  % A linear routine agrees with its matrix to this share of the terms' size, also in single precision.
  tolerance = 1e-5;
  % A double is printed with all its digits, and a single with the six places that it is good to.
  form = '%.17g';
  if strcmp(number_class(), 'single')
    form = '%.6f';
  end

  % Column j of the matrix is the result for the unit vector j.
  units = eye(points);
  D = zeros(points);
  for j = 1:points
    D(:, j) = evaluated(full(units(:, j)));
  end

  % One more call, on uneven values of both signs, shows whether the matrix is all that the routine does.
  u = 2*sin((1:points)'.^2);
  sizes = sum(abs(D), 2);
  if any(abs(evaluated(u) - D*u) > tolerance*sizes)
    error('driver: the routine is not linear in u; turn off boundary data, sources and limiters');
  elseif all(sizes == 0)
    error('driver: the routine gave only zeros; its result must be assigned to out');
  elseif any(sizes == 0)
    fprintf(2, 'driver: the routine leaves %d rows unset or zero\n', sum(sizes == 0));
  end

  fprintf([repmat([form ' '], 1, points - 1) form '\n'], D');
end

% The class of your arrays. For single precision it is 'single'.
function name = number_class()
  name = 'double';
end

% Gives out = D u for a column u of n points with the spacing h = 1, which is the interval from 0 to n - 1.
function out = apply_operator(n, h, u, out)
  error('driver: put a call of your routine in the line marked FILL IN'); % FILL IN, like: out = derivative(u, h);
end

% The routine may start from an output of zeros, and may give a row or a column.
function out = evaluated(u)
  out = apply_operator(numel(u), 1, cast(u, number_class()), zeros(size(u), number_class()));
  out = double(full(out(:)));
  if numel(out) ~= numel(u)
    error('driver: the routine must give one number for each point');
  elseif ~isreal(out) || ~all(isfinite(out))
    error('driver: the routine gave a number that is not finite, or not real');
  end
end

// The messages about a pair of first derivatives.

export default [
  { args: "--central 8 --r 3", message: /needs r ≥ 8$/ },
  { args: "--central 8 --r 6", message: /needs r ≥ 8$/ },
];

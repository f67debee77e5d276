// The messages about a second derivative or a filter of the user's own.

export default [
  { args: "--central 2 --second 1,-2,1 --derivative 2", message: /in place of the standard one/ },
  { args: "--central 2 --filter -1/4,1/2,-1/4 --dissipation 2", message: /in place of the standard one/ },
];

// The messages about second derivatives, dissipation and filters.

export default [
  { args: "--central 2 --second 1,-2,1 --derivative 2", message: /in place of the standard one/ },
  { args: "--central 2 --filter -1/4,1/2,-1/4 --dissipation 2", message: /in place of the standard one/ },
  { args: "--upwind 3 --second 1,-2,1", message: /try --derivative 2 without --second$/ },
  { args: "--upwind 1 --derivative 2", message: /try --upwind 2$/ },
  { args: "--upwind 3 --boundary-order 0 --derivative 2", message: /leave out --boundary-order$/ },
  { args: "--stencil -1.005,1.005 --offset -1 --derivative 2", message: /square.*leave out --derivative$/ },
  { args: "--stencil -0.5025,0,0.5025 --variable", message: /slope is 1.*leave out --variable$/ },
  { args: "--central 4 --boundary-order 1 --derivative 2", message: /leave out --boundary-order$/ },
  {
    args: "--stencil 1/20,-3/5,0,3/5,-1/20 --derivative 2",
    message: /try --second "-1\/12,4\/3,-5\/2,4\/3,-1\/12" without --derivative/,
  },
  { args: "--central 4 --dissipation 3", message: /try --dissipation 4$/ },
  { args: "--upwind 3 --filter -1/4,1/2,-1/4", message: /leave out --filter$/ },
  ...["-1,16,-30,16,-1", "1/12,-4/3,5/2,-4/3,1/12"].map((list) => ({
    args: `--central 4 --second ${list}`,
    message: /divide it by (12|-1); try --second/,
    better: ({ second }) => second.interiorOrder === 4,
  })),
  {
    args: "--central 2 --second 2.004,-4.008,2.004",
    message: /divide it by 2; try --second/,
    better: ({ second }) => second.interior.coefficients.join() === "1.002,-2.004,1.002",
  },
  { args: "--central 4 --second -1,4,-6,4,-1", message: /try --filter "1,-4,6,-4,1" without --second$/ },
  { args: "--central 2 --filter 1/4,-1/2,1/4", message: /change every sign; try --filter "-1\/4,1\/2,-1\/4"$/ },
];

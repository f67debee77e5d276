// The messages about a pair of first derivatives, and about D₂(b).

const at = ({ waveErrors }, points) => waveErrors.find(({ pointsPerWavelength }) => pointsPerWavelength === points);
const hasOrder = (order) => (after) => after.interiorOrder === order;

export default [
  // The stencil.
  { args: "--central 7", message: /must be even.*try --central 8$/ },
  { args: "--central 3 --r 2", message: /must be even.*try --central 2$/ },
  { args: "--central 4 --offset 1", message: /leave out --offset$/ },
  { args: "--offsets -3,2", message: /write "(?<offsets>-3\.\.2)"$/, better: hasOrder(5) },
  {
    args: "--stencil 1/6,-1,1/2,1/3 --offset -1",
    message: /would have order 3.*try --offset -2$/,
    better: hasOrder(3),
  },
  {
    args: "--stencil 0.083333,-0.666667,0,0.666667,-0.083333 --offset -1",
    message: /try --offset -2$/,
    better: hasOrder(4),
  },
  { args: "--central 4 --centres midpoints", message: /leave out --centres$/ },

  // The rows and the orders.
  { args: "--central 8 --r 3", message: /needs r ≥ 8$/ },
  { args: "--central 8 --r 6", message: /needs r ≥ 8$/ },
  { args: "--central 6 --r 4 --max-stiffness 1.9", message: /needs r ≥ 6; leave out --r$/ },
  { args: "--upwind 4 --s 2", message: /needs s ≥ 3$/ },
  { args: "--upwind 7 --boundary-order 5 --s 2", message: /needs s ≥ 4; try --s 4 --boundary-order 3$/ },
  { args: "--upwind 3 --boundary-order 2", message: /try --boundary-order 1$/ },
  { args: "--central 4 --grid free --r 3", message: /needs r ≥ 4$/, slow: true },
  {
    args: "--upwind 3 --r 5",
    message: /a resolution puts them to use/,
    better: (after, before) => after.waveError < before.waveError,
    slow: true,
  },
  { args: "--central 2 --norm full --grid 0,1e-200", message: /too large or too small.*leave out --norm$/ },

  // Options that contradict each other.
  { args: "--upwind 4 --r 4 --tune --set p1=13/16", message: /leave out --set/, slow: true },
  {
    args: "--central 2 --r 2 --resolution 6..24 --set p1=1",
    message: /leave out --set \(not tried here\)$/,
    slow: true,
  },
  { args: "--central 2 --r 2 --resolution 6..24 --norm full", message: /leave out --norm/, slow: true },
  { args: "--central 4 --set p1=1", message: /no free parameter; leave out --set$/ },
  { args: "--central 4 --r 6 --set p1=1/2", message: /not positive definite.*leave out --set$/ },

  // Shortfalls.
  { args: "--central 4 --max-stiffness 1", message: /itself has.*leave out --max-stiffness$/ },
  { args: "--central 4 --r 4 --max-stiffness 1.9", message: /above 1.9; leave out --r$/ },
  { args: "--central 4 --set p1=1 --max-stiffness 1", message: /leave out --max-stiffness and --set$/ },
  { args: "--central 8 --set p1=3", message: /the stiffness is.*leave out --set$/ },
  { args: "--central 12 --r min", message: /weight of the norm is below.*leave out --r$/ },

  // Limits.
  { args: "--upwind 23 --r 128 --family", message: /limit of 2000000 terms/, onlyPlanned: true },
  { args: "--central 4 --r 100 --tune", message: /past the limit of 800.*leave out --r/, onlyPlanned: true },
  { args: "--central 64", message: /try --boundary-order 20 \(not tried here\)$/, onlyPlanned: true },
  { args: "--central 20 --norm full", message: /try --boundary-order 15 \(not tried here\)$/, onlyPlanned: true },
  { args: "--central 20 --variable", message: /try --central 16 \(not tried here\)$/, onlyPlanned: true },
  { args: "--central 34", message: /--boundary-order 12 is much quicker/, onlyForecast: true, slow: true },

  // D₂(b).
  { args: "--central 4 --variable --norm full", message: /leave out --norm$/ },
  { args: "--upwind 3 --variable", message: /leave out --variable$/ },
  { args: "--central 4 --variable --r 6 --set p3=2", message: /no semidefinite.*leave out --set$/ },

  // Accuracy: of the usual closure, of a tuned one, and of one that a low bound holds back on a free grid.
  { args: "--central 6", message: /limits the accuracy/, onlyPlanned: true },
  {
    args: "--central 6 --r 6 --resolution 12..16",
    message: /limits the accuracy.*; --grid free without --r lowers it$/,
    better: (after, before) => at(after, 12).closure < at(before, 12).closure / 5,
    slow: true,
  },
  {
    args: "--central 6 --r 6 --resolution 12..16 --grid free --max-stiffness 2.2",
    message: /limits the accuracy.*to lower it, leave out --r and --max-stiffness$/,
    better: (after, before) => at(after, 12).closure < at(before, 12).closure / 3,
    slow: true,
  },
];

// The messages about a compact scheme.

const PADE = "--implicit 1,4,1 --stencil -3,0,3";
const EIGHTH = "--implicit 1/36,4/9,1,4/9,1/36 --offsets -2..2";
const errorAt = ({ waveErrors }, points) => waveErrors.find((at) => at.pointsPerWavelength === points).closure;

export default [
  { args: `${PADE} --grid free`, message: /does not go with a compact scheme.*leave out --grid$/ },
  { args: `${PADE} --boundary-order 4`, message: /allows 3 at most; try --boundary-order 3$/ },
  { args: `${PADE} --r 3`, message: /4 rows or more; try --r min$/ },
  { args: `${PADE} --max-stiffness 1.7`, message: /alone has the stiffness 1\.732.*leave out --max-stiffness$/ },
  { args: `${PADE} --r 4 --max-stiffness 1.8`, message: /the least stiffness there is about.*try --max-stiffness/ },
  {
    args: "--implicit 1/3,1,1/3 --offsets -2..2 --r 6",
    message: /and not the usual 4\.00.*leave out --r/,
    slow: true,
  },
  {
    args: "--implicit 1/3,1,1/3 --offsets -2..2 --boundary-order 2 --r min",
    message: /at 16 points per wavelength the error is .*leave out --r/,
    better: (after, before) => errorAt(after, 16) < errorAt(before, 16) / 5,
  },
  {
    args: EIGHTH,
    message: /at 6 points per wavelength the error is .* lowers it/,
    better: (after, before) => errorAt(after, 6) < errorAt(before, 6) / 5,
    slow: true,
  },
];

// The messages about a staggered pair.

const FITTED = '--stencil "43/1000,-1129/1000,1129/1000,-43/1000" --offset -3/2';
const LIU =
  '--stencil "0.1700324e-2,-0.1507536e-1,0.9382142e-1,-0.1217990e+1,0.1217990e+1,-0.9382142e-1,0.1507536e-1,-0.1700324e-2" --offset -7/2';
const LIMITED = /the closure limits the accuracy/;

/** The largest error that the closure adds in a band falls to this share or less. */
const lowers = (share, shortest, longest) => (after, before) => {
  const largest = ({ waveErrors }) =>
    Math.max(
      ...waveErrors
        .filter(({ pointsPerWavelength: points }) => points >= shortest && points <= longest)
        .map(({ closure }) => closure),
    );
  return largest(after) <= share * largest(before);
};

export default [
  { args: "--staggered 1", message: /must be even/ },
  { args: "--staggered 18 --r 11", message: /limit of order 16/, slow: true },
  { args: "--offsets -17/2..17/2 --r 11", message: /order 18, which is past the limit of order 16/, slow: true },
  { args: "--staggered 2 --boundary-order 2", message: /allows 1 at most/ },
  { args: "--staggered 2 --derivative 2 --norm full", message: /does not go with a staggered pair/ },
  { args: "--staggered 4 --r 2", message: /needs \d rows/ },
  { args: "--staggered 2 --tune --r 30", message: /past the limit of 600/ },
  { args: "--staggered 2 --max-stiffness 1.9", message: /the stencil alone has the stiffness 2\.0000/ },
  { args: '--staggered 2 --grid "0,0.1" --r 2 --max-stiffness 2.1', message: /no staggered pair within 2\.1/ },
  { args: '--stencil "-1,1" --offset 1/2', message: /need the offset -1\/2/ },
  { args: "--offsets 1/2..3/2", message: /lies evenly about its point/ },
  { args: "--design --offsets -1/2..1/2 --resolution 8..12 --r 2", message: /leaves nothing to design/ },
  {
    args: "--design --offsets -3/2..3/2 --resolution 8..12 --r 3 --max-stiffness 0.3",
    message: /no stencil of order 2/,
  },
  { args: `${FITTED} --r 2 --resolution 12..16`, message: LIMITED, better: lowers(0.5, 12, 16) },
  { args: `${LIU} --r 6`, message: LIMITED, better: lowers(0.1, 4, 12), slow: true },
  { args: "--design --offsets -7/2..7/2 --resolution 4..10", message: LIMITED, better: lowers(0.2, 4, 10), slow: true },
  {
    args: "--design --offsets -7/2..7/2 --resolution 8..12 --grid free --r 7",
    message: /limits the accuracy.*--max-stiffness/,
    better: lowers(0.8, 8, 12),
    slow: true,
  },
  { args: "--staggered 8 --r 9", message: LIMITED, better: lowers(0.1, 6, 24), slow: true },
];

// The messages about lists that are no first derivative. The compact schemes are those of Lele (1992).

const hasOrder = (order) => (after) => after.interiorOrder === order;
const compact = (stencil, left, order) => ({
  args: `--stencil ${stencil}`,
  message: new RegExp(`compact scheme.*order ${order}, run: .* --implicit "${left}"$`),
  better: hasOrder(order),
});
const rescaled = (stencil, divisor, order) => ({
  args: `--stencil ${stencil}`,
  message: new RegExp(`divide it by ${divisor}, which gives order ${order}, run`),
  better: hasOrder(order),
});

export default [
  { args: "--stencil 3/4,-3/20,1/60 --offset 1", message: /one half/, better: hasOrder(6) },
  { args: "--stencil -1/6,5/6,1/3 --offset -1", message: /flux/, better: hasOrder(3) },
  { args: "--stencil 1/3,1/2,-1,1/6 --offset -2", message: /left to right/, better: hasOrder(3) },
  { args: "--stencil -1/6,1,-1/2,-1/3 --offset -2", message: /negate/, better: hasOrder(3) },
  { args: "--stencil -1,1", message: /needs an offset.*try --offset -1$/ },
  { args: "--stencil 1/24,-9/8,9/8,-1/24 --offset -2", message: /only order 1.*staggered/, better: hasOrder(4) },

  // The command keeps the other flags if they go with it, mends them if it can, and otherwise drops them.
  { args: "--stencil 1,-8,0,8,-1 --r 6", message: /\/12" --r 6$/, better: (after) => after.norm.length === 6 },
  { args: "--stencil 1,-8,0,8,-1 --r 3", message: /\/12" --r 4$/ },
  { args: "--stencil 1,-8,0,8,-1 --s none", message: /\/12"$/ },

  rescaled("1,-8,0,8,-1", "12", 4),
  rescaled("-1,0,1", "2", 2),
  rescaled("-2,2", "2", 1),
  rescaled("0.023,-0.1456,0.5302,-1.7156,0,1.7156,-0.5302,0.1456,-0.023", "2", 2),
  { args: "--stencil 0.0816,-0.6528,0,0.6528,-0.0816", message: /spoils a fit.*by 2.1%/, better: hasOrder(4) },

  compact("-3/4,0,3/4", "1/4,1,1/4", 4),
  compact("-0.0277778,-0.777778,0,0.777778,0.0277778", "1/3,1,1/3", 6),
  { ...compact("-1/12,-7/3,0,7/3,1/12", "1,3,1", 6), slow: true },
  {
    ...compact("-1/600,-101/600,-17/24,0,17/24,101/600,1/600", "1/20,1/2,1,1/2,1/20", 10),
    onlyPlanned: true,
    better: undefined,
  },
  {
    ...compact(
      "-0.00625041,-0.2483875,-0.6512583,0,0.6512583,0.2483875,0.00625041",
      "0.089640\\d+,0.577143\\d+,1,.*",
      4,
    ),
    slow: true,
  },

  {
    args: "--stencil 1,-2,1 --offset -1",
    message: /--second "1,-2,1"$/,
    better: ({ second }) => second.interiorOrder === 2,
  },
  { args: "--stencil -1,16,-30,16,-1", message: /divide it by 12/, better: ({ second }) => second.interiorOrder === 4 },
  ...["-1/4,1/2,-1/4", "1/4,1/2,1/4"].map((list) => ({
    args: `--stencil ${list}`,
    message: /as a filter/,
    better: ({ dissipation }) => dissipation.interior.coefficients.join() === "-0.25,0.5,-0.25",
  })),
  { args: "--stencil -1,4,-6,4,-1", message: /sign that damps.*--filter "1,-4,6,-4,1"$/ },
  // A fitted stencil that is reversed, or lacks a whole divisor, must come back with its own slope of 0.999.
  ...["-0.099513,0.698527,0,-0.698527,0.099513", "0.199026,-1.397054,0,1.397054,-0.199026"].map((list) => ({
    args: `--stencil ${list} --offset -2`,
    message: /left to right|negate|divide it by 2,/,
    better: ({ interior }) => interior.coefficients.join() === "0.099513,-0.698527,0,0.698527,-0.099513",
  })),
];

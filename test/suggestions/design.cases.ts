// The messages about a designed stencil. A few rows keep the searches short.

export default [
  { args: "--design --offsets -2..2 --resolution 8..12 --r 4 --order 4", message: /nothing to design; try --order 2/ },
  { args: "--design --offsets -1..1 --resolution 20..40 --r 2 --order 2", message: /nothing to design; leave out/ },
  { args: "--offsets -2..2 --resolution 8..12 --r 4 --order 2", message: /goes only with design; try --design/ },
  { args: "--central 4 --order 4", message: /goes only with design; leave out --order/ },
  { args: "--design --offsets -2..2 --r 4", message: /needs a resolution/ },
];

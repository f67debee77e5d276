// The largest sizes that sbpgen takes on. Past one of them a request is refused at once, with a message that names
// the limit, where it would otherwise run for hours or out of memory. r is the number of boundary rows of a closure.

export const LIMITS = {
  // Operators.
  /** The coefficients of an interior stencil. */
  stencilWidth: 65,
  /** The offsets of a stencil that is designed for a band. */
  designedWidth: 33,
  /** Under a diagonal norm. It also bounds how far a stencil may reach. */
  r: 128,
  /** Of a diagonal norm on a uniform grid. The next order needs more rows than the limit on r. */
  boundaryOrder: 20,
  /** r and the boundary order under a norm that is not diagonal. */
  blockR: 32,
  blockBoundaryOrder: 15,
  /** r, the width of the stencil and the boundary order of a staggered pair. */
  staggeredR: 40,
  staggeredWidth: 24,
  staggeredBoundaryOrder: 8,
  /** r, the reach of either side, and the boundary order of a compact scheme. */
  compactR: 16,
  compactReach: 8,
  compactBoundaryOrder: 9,
  /** The points on which its derivative, which is a dense matrix, is written out. */
  densePoints: 500,
  /** The interior order of D₂(b). */
  variableOrder: 16,
  /** The coefficients of a second derivative of the user's own. */
  secondWidth: 49,
  /** The cells at one end of a grid that differ from the interior spacing. */
  movedCells: 32,

  // Searches and proofs.
  /** The free parameters of a convex search, which takes time like their cube. */
  searchedParameters: 800,
  /** The same for a search over a band of wavelengths, which takes hundreds of steps. */
  bandParameters: 300,
  /** The same for tuning a staggered pair. */
  staggeredParameters: 600,
  /** The points per wavelength that a closure may be tuned for. */
  resolution: 1000,
  /** The terms of a family's general solution, and of one that a proof expands. */
  familyTerms: 2_000_000,
  proofTerms: 200_000,

  // Numbers and files that are read.
  /** The decimal digits of one number. */
  digits: 2000,
  /** Of a whole number in the blocks of D₂(b), which have the square of all denominators of H. */
  blockDigits: 20_000,
  fileBytes: 10_000_000,
  /** Of a sparse matrix in a file. */
  matrixRows: 1_000_000,
  /** The entries of one array in source code, and about how many may be worked out in one routine. */
  sourceCells: 250_000,
  sourceWork: 10_000_000,
  /** How deeply the calls in source code are followed. */
  sourceCalls: 40,

  // Problem files and equation files.
  unknowns: 32,
  parameters: 1000,
  /** Of an equation file. WebAssembly limits the arguments of a function to 1000, which bounds them all. */
  coefficients: 64,
  equationParameters: 200,
  /** How deeply derivatives may be nested. */
  nesting: 4,
  /** The intermediate results that a kernel stores, and the memory that they take. */
  temporaries: 200,
  scratchBytes: 500_000_000,
  /** The levels of one expression, and its characters. */
  expressionDepth: 200,
  expressionLength: 10_000,

  // Runs.
  /** The cells of a grid. */
  cells: 10_000_000,
  /** The steps in time. */
  steps: 1e9,
} as const;

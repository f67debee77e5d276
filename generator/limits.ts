/** Past these a request is refused at once. */
export const LIMITS = {
  stencilWidth: 65,
  r: 128,
  /** Of a diagonal norm on a uniform grid. The next order needs more rows than the limit on r. */
  boundaryOrder: 20,
  blockR: 32,
  staggeredR: 40,
  /** The interior order of D₂(b), and the width of a staggered stencil. */
  variableOrder: 16,
  staggeredWidth: 24,
  staggeredBoundaryOrder: 8,
  blockBoundaryOrder: 15,
  digits: 2000,
  /** Of a whole number in the blocks of D₂(b), which have the square of all denominators of H. */
  blockDigits: 20_000,
  fileBytes: 10_000_000,
  matrixRows: 1_000_000,
  /** The entries of one array in source code, and about how many may be worked out in all. */
  sourceCells: 250_000,
  sourceWork: 20_000_000,
  unknowns: 32,
  parameters: 1000,
  /** Of an equation file. WebAssembly limits the arguments of a function to 1000, which bounds them all. */
  coefficients: 64,
  equationParameters: 200,
  nesting: 4,
  temporaries: 200,
  scratchBytes: 500_000_000,
  expressionDepth: 200,
  expressionLength: 10_000,
  cells: 10_000_000,
  steps: 1e9,
  /** A convex search takes time like the cube of this. */
  searchedParameters: 800,
  /** The same for a search over a band, which takes hundreds of steps. */
  bandParameters: 300,
  resolution: 1000,
  movedCells: 32,
  familyTerms: 2_000_000,
  proofTerms: 200_000,
} as const;

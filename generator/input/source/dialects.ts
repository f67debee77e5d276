// The languages of source code, and how to tell them from the name of a file or else from the look of its text.

export const PROGRAMMING_LANGUAGES = ["matlab", "fortran", "c", "julia", "python", "rust"] as const;
export type ProgrammingLanguage = (typeof PROGRAMMING_LANGUAGES)[number];
export const LANGUAGES = [...PROGRAMMING_LANGUAGES, "toml"] as const;
export type Language = (typeof LANGUAGES)[number];

/** How a language is recognised, and what messages say of it. */
export interface SourceDialect {
  readonly language: Language;
  readonly title: string;
  readonly extensions: RegExp;
  /** Each match speaks for the language, where no file name tells it. */
  readonly hints: readonly RegExp[];
  readonly comment: string;
  /** One match leaves no doubt. */
  readonly proof?: RegExp;
  readonly firstIndex: 0 | 1;
  /** Whether spaces separate the items of a list, as in what NumPy prints. */
  readonly spaced?: boolean;
  /** Whether `*` multiplies matrices. */
  readonly algebraic?: boolean;
  /** Whether only the look of the code speaks for this language. */
  readonly isGuess?: boolean;
  /** A line that writes the matrix D as text. A format of data has none. */
  readonly dump?: string;
}

export const DIALECTS: Readonly<Record<Language, SourceDialect>> = {
  matlab: {
    language: "matlab",
    title: "MATLAB",
    extensions: /\.m$/i,
    hints: [/\.\.\.\s*$/m, /\b(spdiags|speye)\(|^\s*function\s*(\[|\w+ *=)/m, /\w\([^()]*\) *=/],
    comment: "%",
    firstIndex: 1,
    algebraic: true,
    dump: "dlmwrite('D.csv', full(D), 'precision', 17)",
  },
  fortran: {
    language: "fortran",
    title: "Fortran",
    extensions: /\.(f|for|ftn|f\d\d)$/i,
    hints: [/& *$/m, /\(\/|\breshape *\( *[[(]/i, /\(\/|^c .*\n {6}/im, /\w\([^()]*\) *=/],
    comment: "!",
    proof:
      /\d\.?d[+-]?\d+\b|\d\.\d*_(?!f\d)[a-z]\w*\b|\d\.\d*_(8|real\d+)\b|^ *(subroutine \w|implicit none|double precision|real *[(*,].*\w|data +[\w(].*\/)/im,
    firstIndex: 1,
    dump: "do i = 1, size(D, 1); write(*, '(*(es25.16e3))') D(i, :); end do",
  },
  c: {
    language: "c",
    title: "C",
    extensions: /\.(c|h|cc|cpp|cxx|c\+\+|hh|hpp|hxx|h\+\+|ipp|tpp|inl|cu|cuh)$/i,
    hints: [/(^|=)\s*\{\s*[-+.\d{]/, /\]\[\d+\] *=.*;/, /\d\.\d*f\b(?!\d)/],
    comment: "//",
    proof: /^ *#\s*(include *[<"]|define \w)|^[\w :<]*\b(double|float)\b[\w *&>,]* \**\w+ *[[=(]/m,
    firstIndex: 0,
    dump: 'for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) printf("%d,%d,%.17g\\n", i, j, D[i][j]);',
  },
  julia: {
    language: "julia",
    title: "Julia",
    extensions: /\.jl$/i,
    hints: [
      /\d *\/\/ *-?\d/,
      / \.= |\b(Float64|SVector|SMatrix|spzeros|using \w)/,
      /^(?![\s\S]*\[ *(0|:\d))[\s\S]*\w\[1, *1(:\d+)?\] *\.?=/,
    ],
    comment: "#",
    firstIndex: 1,
    algebraic: true,
    dump: "using DelimitedFiles; writedlm(\"D.csv\", Matrix(D), ',')",
  },
  python: {
    language: "python",
    title: "Python",
    extensions: /\.py$/i,
    hints: [/(^|=)\s*[[(]\s*[[(][^;]*$/, /\bFraction\(/, /\w\[0 *[,\]]/, /\\$/m],
    comment: "#",
    proof: /\b(np|numpy|scipy)\.\w|^ *(def \w+\(|import \w+|from [\w.]+ import )|^\s*array\(/m,
    firstIndex: 0,
    dump: 'numpy.savetxt("D.csv", D, delimiter=",")',
  },
  rust: {
    language: "rust",
    title: "Rust",
    extensions: /\.rs$/i,
    hints: [/\w\[\[\d+, *\d+\]\] *=/, /&\[/],
    comment: "//",
    proof:
      /^ *(pub )?((const|static) \w+ *:(?!:)|let (mut )?\w+ *(:|=.*[[;]$)|fn \w+ *[(<])|\d_?f64\b|\b(vec|array)!\[/m,
    firstIndex: 0,
    dump: 'for row in D.iter() { println!("{:?}", row); }',
  },
  toml: {
    language: "toml",
    title: "TOML",
    extensions: /\.toml$/i,
    hints: [],
    comment: "#",
    firstIndex: 0,
  },
};

/** NumPy prints nested lists without their commas. */
const PRINTED: SourceDialect = { ...DIALECTS.python, title: "NumPy's print", spaced: true };

export function dialectOfFile(fileName: string): SourceDialect | undefined {
  return Object.values(DIALECTS).find(({ extensions }) => extensions.test(fileName));
}

/** A comment to the end of its line. Between two numbers, // is Julia's fraction. */
const COMMENT = /(%|!(?![=[(])|#(?!\s*(?:include|define|if|endif|\[))|(?<!\d *(?=\/\/ *-?\d))\/\/).*|\/\*[\s\S]*?\*\//g;

/** The likeliest language of some code. Where it is a guess, 1/2 is a half, as it is on paper. */
export function guessDialect(text: string): SourceDialect {
  const marks: string[] = [];
  const code = text.slice(0, 20_000).replace(COMMENT, (_, mark = "//") => {
    marks.push(mark);
    return "";
  });
  if (/^[\w\s=]*\[\s*\[[^,;]*\]\s*\[[^,;]*$/.test(code)) return PRINTED;
  const { rust, python, fortran, c, matlab, julia } = DIALECTS;
  const proved = [rust, python, c, fortran].find(({ proof }) => proof?.test(code));
  if (proved) return proved;
  // With round subscripts, # is the comment of Octave.
  if (marks.includes("#") && /\w\([^()]*\) *=/.test(code)) marks.fill("%");
  const score = ({ hints, comment }: SourceDialect): number =>
    hints.filter((hint) => hint.test(code)).length +
    (3 * marks.filter((mark) => mark === comment).length) / (marks.length || 1);
  return {
    ...[matlab, c, julia, python, fortran, rust].reduce((a, b) => (score(b) > score(a) ? b : a)),
    isGuess: true,
  };
}

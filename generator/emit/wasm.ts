import loadWabt from "wabt";
import { tabulate } from "../exact/matrix.js";
import { indicesOf, type Kernel, type Row } from "../kernel/ir.js";

const VECTOR = { value: "v128", lanes: 2, arithmetic: "f64x2" } as const;
const SCALAR = { value: "f64", lanes: 1, arithmetic: "f64" } as const;
type Shape = typeof VECTOR | typeof SCALAR;

/** A loop that takes `unroll` values a turn while that many are left, and loads each value of a turn once. */
function loop(row: Row, { value, lanes, arithmetic }: Shape, unroll: number, locals: Set<string>): string {
  const [first] = indicesOf([row]);
  const loaded = new Set<number>();
  const read = (index: number): string => {
    const local = `$${value}_u${index - first}`;
    if (loaded.has(index)) return `(local.get ${local})`;
    loaded.add(index);
    locals.add(`(local ${local} ${value})`);
    return `(local.tee ${local} (${value}.load offset=${8 * (index - first)} align=8 (local.get $u)))`;
  };
  const point = (shift: number): string =>
    row
      .map(({ taps: [head, ...rest] }, k) => {
        const taps = rest.reduce(
          (sum, { index, negative }) => `(${arithmetic}.${negative ? "sub" : "add"} ${sum} ${read(index + shift)})`,
          read(head.index + shift),
        );
        return `(${arithmetic}.mul (local.get $${value}_c${k}) ${taps})`;
      })
      .reduce((sum, term) => `(${arithmetic}.add ${sum} ${term})`);
  const step = lanes * unroll;
  const advance = (local: string, by: number): string =>
    `(local.set ${local} (i32.add (local.get ${local}) (i32.const ${by})))`;
  const enough = `(i32.ge_u (local.get $count) (i32.const ${step}))`;
  return `(if ${enough} (then (loop $turn
    ${tabulate(unroll, (j) => `(${value}.store offset=${8 * lanes * j} align=8 (local.get $out) ${point(lanes * j)})`).join("\n")}
    ${advance("$u", 8 * step)} ${advance("$out", 8 * step)} ${advance("$count", -step)}
    (br_if $turn ${enough}))))`;
}

function printFunction({ name, interior }: Kernel): string {
  const locals = new Set(interior.map((_, k) => `(local $f64_c${k} f64) (local $v128_c${k} v128)`));
  const coefficients = interior.map(
    ({ literal }, k) =>
      `(local.set $v128_c${k} (f64x2.splat (local.tee $f64_c${k} (f64.mul (f64.const ${literal}) (local.get $scale)))))`,
  );
  // Wide stencils run out of registers, and gain nothing from a long turn.
  const unroll = indicesOf([interior]).length <= 12 ? 8 : 2;
  const loops = [
    loop(interior, VECTOR, unroll, locals),
    loop(interior, VECTOR, 1, locals),
    loop(interior, SCALAR, 1, locals),
  ];
  return `(func (export "${name}") (param $u i32) (param $out i32) (param $count i32) (param $scale f64)
    ${[...locals, ...coefficients, ...loops].join("\n")})`;
}

let wabt: ReturnType<typeof loadWabt> | undefined;

/** A WebAssembly module with the SIMD interior of each kernel, for `templates/simd.ts` to run. */
export async function printWasm(kernels: readonly Kernel[]): Promise<Uint8Array> {
  const text = `(module (import "arena" "memory" (memory 1)) ${kernels.map(printFunction).join("\n")})`;
  wabt ??= loadWabt();
  const module = (await wabt).parseWat("kernels.wat", text);
  try {
    module.validate();
    return module.toBinary({}).buffer;
  } finally {
    module.destroy();
  }
}

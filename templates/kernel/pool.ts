// Worker threads on shared memory. They run only the kernels' WebAssembly, so they need no file of their own.
import { availableParallelism, totalmem } from "node:os";
import { MessageChannel, Worker } from "node:worker_threads";
import { type Arena, allocate, createArena, hasRoom, MOST_PAGES, PAGE } from "./memory.js";

export interface PoolOptions {
  /** Counting the caller's own. By default one for each core. */
  readonly threads?: number;
  /** The room for all of its arrays, of which only what is written takes memory. By default 4 GB, or half the machine's. */
  readonly bytes?: number;
}

export interface Pool {
  readonly threads: number;
  /** A zeroed array. A kernel whose arrays are all from one pool runs on its threads, and gives the same bits. */
  alloc(length: number): Float64Array;
  allocF32(length: number): Float32Array;
  /** Ends the workers. The arrays stay valid, and kernels go on with one thread. */
  close(): Promise<void>;
}

const [IDLE, BUSY, FAILED] = [0, 1, 2];
/** Waking a thread takes as long as a small job, so each side looks a while before it sleeps. */
const SPINS = 20_000;

const WORKER = `
const { parentPort, receiveMessageOnPort, workerData } = require("node:worker_threads");
const { memory, port, state, job } = workerData;
const functions = [];
parentPort.postMessage("ready");
for (;;) {
  for (let spin = 0; Atomics.load(state, 0) !== ${BUSY}; spin++) if (spin > ${SPINS}) Atomics.wait(state, 0, ${IDLE});
  let outcome = ${IDLE};
  try {
    while (functions.length <= state[1]) {
      const { module, name } = receiveMessageOnPort(port).message;
      functions.push(new WebAssembly.Instance(module, { arena: { memory }, Math }).exports[name]);
    }
    functions[state[1]](...job.subarray(0, state[2]));
  } catch {
    outcome = ${FAILED};
  }
  Atomics.store(state, 0, outcome);
  Atomics.notify(state, 0);
}`;

function startWorker(memory: object) {
  // The state is the signal, the function and the number of its arguments, of which WebAssembly allows 1000.
  const shared = new SharedArrayBuffer(8192);
  const [state, job] = [new Int32Array(shared, 0, 3), new Float64Array(shared, 16, 1000)];
  const { port1, port2: port } = new MessageChannel();
  const worker = new Worker(WORKER, {
    eval: true,
    execArgv: [],
    workerData: { memory, port, state, job },
    transferList: [port],
  });
  const ready = new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
  return { worker, port: port1, state, job, ready };
}

type Member = ReturnType<typeof startWorker>;

/** Waits for a worker, and tells whether it did its share. */
function finished({ state }: Member): boolean {
  for (let spin = 0; Atomics.load(state, 0) === BUSY; spin++) if (spin > SPINS) Atomics.wait(state, 0, BUSY);
  return Atomics.exchange(state, 0, IDLE) === IDLE;
}

/** Starts the workers. An open pool does not keep the process alive. */
export async function createPool(options: PoolOptions = {}): Promise<Pool> {
  const { threads = availableParallelism(), bytes = Math.min(MOST_PAGES * PAGE, totalmem() / 2) } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > 256)
    throw new RangeError(`threads must be from 1 to 256, got ${threads}`);
  if (!(bytes > 0 && bytes <= MOST_PAGES * PAGE))
    throw new RangeError(`bytes must be above 0 and below 2^32, got ${bytes}`);
  const crew: Member[] = [];
  let known = 0;
  const arena: Arena | undefined = createArena(Math.ceil(bytes / PAGE), (module, name, own, divide) => {
    const id = known++;
    for (const { port } of crew) port.postMessage({ module, name });
    return (...args) => {
      const [first = args, ...others] = divide(args, crew.length + 1, arena as Arena);
      others.forEach((share, k) => {
        const { state, job } = crew[k]!;
        job.set(share);
        state[1] = id;
        state[2] = share.length;
        Atomics.store(state, 0, BUSY);
        Atomics.notify(state, 0);
      });
      own(...first);
      if (others.map((_, k) => finished(crew[k]!)).includes(false))
        throw new Error(`a worker thread failed in ${name}`);
    };
  });
  if (!arena) throw new RangeError(`cannot reserve ${bytes} bytes of shared WebAssembly memory; ask for fewer`);
  const close = async (): Promise<void> =>
    void (await Promise.all(crew.splice(0).map(({ worker }) => worker.terminate())));
  try {
    while (crew.length < threads - 1) crew.push(startWorker(arena.memory));
    await Promise.all(crew.map(({ ready }) => ready));
  } catch (error) {
    await close();
    throw error;
  }
  for (const { worker } of crew) worker.unref();
  const find = (wanted: number): Arena => {
    if (!hasRoom(arena, wanted)) throw new RangeError(`the pool's ${bytes} bytes have no room for ${wanted} more`);
    return arena;
  };
  return {
    threads,
    alloc: (length) => allocate<Float64Array>(Float64Array, length, find),
    allocF32: (length) => allocate<Float32Array>(Float32Array, length, find),
    close,
  };
}

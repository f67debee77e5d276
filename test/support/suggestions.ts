// Runs what the messages of `derive` suggest. A suggestion is read from the text that the user sees, as they would read
// it: every flag of a request that a message names is one, and so is a last "needs r ≥ 8".
// The forms are those of generator/request/suggestion.ts.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { expect } from "vitest";
import { REQUEST_OPTIONS } from "../../generator/derive/request.js";
import { ROOT, workspace } from "./workspace.js";

const CALL = /(?<!\w|\w\.|function )(cures|commandCures|suggest)\(/g;
/** These two files are the mechanism, and suggest nothing of their own. */
const MECHANISM = /request\/suggestion\.ts$|derive\/cures\.ts$/;

/** Source text in which each call that makes a suggestion reports its place, and a list of those places. */
export function withTracedCalls(path, text) {
  const places = [];
  if (MECHANISM.test(path) || !text.includes("/suggestion.js")) return { places, text };
  const traced = text.split("\n").map((line, k) => {
    if (/^\s*(\/\/|\/?\*)/.test(line)) return line;
    return line.replace(CALL, (_, name, column) => {
      places.push(`${path}:${k + 1}:${column + 1}`);
      return `globalThis.tracedSuggestion("${places.at(-1)}", ${name})(`;
    });
  });
  return { places, text: traced.join("\n") };
}

let calls = [];
globalThis.tracedSuggestion =
  (place, make) =>
  (...changes) => {
    calls.push({ place, changes });
    return make(...changes);
  };

async function tracedLibrary() {
  const trace = ({ path }) => ({
    contents: withTracedCalls(relative(ROOT, path).replaceAll("\\", "/"), readFileSync(path, "utf8")).text,
    loader: "ts",
  });
  const outfile = join(workspace(), "derive.cjs");
  await build({
    entryPoints: [join(ROOT, "generator/derive/derive.ts")],
    bundle: true,
    platform: "node",
    outfile,
    plugins: [{ name: "trace", setup: (bundler) => bundler.onLoad({ filter: /generator.*\.ts$/ }, trace) }],
  });
  return createRequire(import.meta.url)(outfile);
}
const { deriveEither } = await tracedLibrary();

const keyOf = (flag) => flag.slice(2).replace(/-([a-z])/g, (_, letter) => letter.toUpperCase());
const flagOf = (key) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
const isFlag = (word = "") => word.startsWith("--") && keyOf(word) in REQUEST_OPTIONS;
/** The words of a shell, with the punctuation that ends a word as a word of its own. */
const wordsOf = (text) => text.match(/"[^"]*"|(?<!\w)'[^']*'|\S*[^\s,;:.)]|\S/g) ?? [];

/** Reads flags with their values from the start of `words`, and takes them off. */
function takeFlags(words) {
  const flags = {};
  while (isFlag(words[0])) {
    const key = keyOf(words.shift());
    flags[key] = REQUEST_OPTIONS[key].type === "flag" ? true : (words.shift() ?? "").replace(/^["']|["']$/g, "");
  }
  if (flags.set) flags.set = Object.fromEntries(flags.set.split(",").map((assignment) => assignment.split("=")));
  return flags;
}

/** The request of a command line, such as "--central 4 --r 3". */
export function requestOf(args) {
  const words = wordsOf(args);
  const request = takeFlags(words);
  if (words.length > 0) throw new Error(`${words[0]} is no flag of a request, in ${args}`);
  return request;
}

/** The changed requests that a message suggests. A value that stands in its prose is a named group of the `pattern`. */
export function suggestionsIn(request, message, pattern = /$^/) {
  const [sentences, ...commands] = message.split("sbpgen derive ");
  const suggested = [];
  const words = wordsOf(sentences);
  while (words.length > 0) {
    const leavesOut = words[0] === "leave" && words[1] === "out" && isFlag(words[2]);
    if (!leavesOut && !isFlag(words[0])) {
      words.shift();
      continue;
    }
    const changed = { ...request, ...takeFlags(words) };
    if (leavesOut) words.shift();
    while (["out", "without", "and"].includes(words[0]) && isFlag(words[1])) {
      const key = keyOf(words.splice(0, 2)[1]);
      if (!(key in request)) throw new Error(`${flagOf(key)} is not there to leave out: ${message}`);
      delete changed[key];
    }
    suggested.push(changed);
  }
  const stated = /\b([rs]) (?:≥ (\d+)|= (\d+) has one)$/.exec(message);
  if (stated) suggested.push({ ...request, [stated[1]]: stated[2] ?? stated[3] });
  const inProse = pattern.exec(message)?.groups;
  if (inProse) suggested.push({ ...request, ...inProse });
  return [...suggested, ...commands.map((command) => takeFlags(wordsOf(command)))];
}

const STOP = new Error("the work has begun");

/** What the user gets: a `result` or an `error`, and all `messages`. `calls` are those that made suggestions. */
export function outcomeOf(request, onlyForecast = false) {
  calls = [];
  const messages = [];
  const onProgress = (message, isForecast) => {
    if (isForecast) messages.push(message);
    if (onlyForecast) throw STOP;
  };
  try {
    const result = deriveEither(request, { onProgress });
    return { result, messages: [...messages, ...result.warnings, result.advice ?? ""], calls };
  } catch (error) {
    if (error === STOP) return { messages, calls };
    if (!/^(Input|NoResult|NoClosure)Error$/.test(error.name)) throw error;
    return { error: error.message, messages: [...messages, error.message], calls };
  }
}

/** The outcome of a case, with its message and the places in the source whose suggestions that message has. */
export function messageOfCase({ args, message: pattern, onlyForecast }) {
  const request = requestOf(args);
  const outcome = outcomeOf(request, onlyForecast);
  const message = outcome.messages.find((text) => pattern.test(text));
  expect(message, `${args} gives only: ${outcome.messages.join(" | ")}`).toBeDefined();
  const isShown = (change) =>
    /sbpgen derive |(≥ \d+|has one)$/.test(message) ||
    pattern.exec(message).groups ||
    Object.keys(change).some((key) => message.includes(flagOf(key)));
  const places = outcome.calls.filter(({ changes }) => changes.some(isShown)).map(({ place }) => place);
  return { request, outcome, message, places };
}

/**
 * Runs each suggestion in the `message` (a pattern) that `args` (a command line) give, and expects it to have a result.
 * `better(after, before)` compares that with the first result, which is undefined after an error. Without `better`, a
 * warning must be gone. With `onlyForecast`, the first request is stopped when its work begins.
 * `onlyPlanned` does that to the suggested ones, and is for those at a limit, which take minutes.
 * Gives the places in the source that made the suggestions.
 */
export function expectTrueAdvice({ args, message: pattern, better, onlyForecast, onlyPlanned }) {
  const { request, outcome, message, places } = messageOfCase({ args, message: pattern, onlyForecast });
  const suggested = suggestionsIn(request, message, pattern);
  expect(suggested.length, `nothing is suggested in: ${message}`).toBeGreaterThan(0);
  for (const changed of suggested) {
    const after = outcomeOf(changed, onlyPlanned);
    const about = `${JSON.stringify(changed)}, from: ${message}`;
    expect(after.error, about).toBeUndefined();
    if (onlyPlanned) continue;
    if (better) expect(better(after.result, outcome.result), `no better: ${about}`).toBe(true);
    else
      expect(
        after.messages.filter((text) => pattern.test(text)),
        about,
      ).toEqual([]);
  }
  return places;
}

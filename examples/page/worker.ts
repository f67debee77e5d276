import { InputError, NoResultError } from "../../generator/index.js";
import { JOBS, type Jobs, type Reply } from "./jobs.js";

const reply = (message: Reply): void => postMessage(message);

addEventListener("message", async ({ data: { job, input } }: MessageEvent<{ job: keyof Jobs; input: never }>) => {
  try {
    reply({ result: await JOBS[job](input, (progress) => reply({ progress })) });
  } catch (error) {
    const expected = error instanceof InputError || error instanceof NoResultError;
    reply({ error: expected ? error.message : `sbpgen failed, which is a bug worth reporting: ${String(error)}` });
  }
});

import { defineConfig } from "vitest/config";

const shared = { maxWorkers: "100%", testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: "test/support/build.ts",
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/tools/**"] } },
      // These need more than Node: compilers, a browser, the npm registry or third-party tables.
      { test: { ...shared, name: "tools", include: ["test/tools/**/*.test.ts"], testTimeout: 900_000 } },
    ],
  },
});

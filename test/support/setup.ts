import { afterAll } from "vitest";
import { removeWorkspaces } from "./workspace.js";

afterAll(removeWorkspaces);

export type { ReadOptions } from "./options.js";

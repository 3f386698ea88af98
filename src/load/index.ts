export { type DataFrameLike, fromDataFrame, fromRecords, parseCsv, toDataFrame } from "./load.js";
export type { ReadOptions } from "./options.js";

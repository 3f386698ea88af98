export { type DataFrameLike, fromDataFrame, fromRecords, parseCsv } from "./load.js";
export type { ReadOptions } from "./options.js";
